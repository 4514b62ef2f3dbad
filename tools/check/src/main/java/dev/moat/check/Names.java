package dev.moat.check;

import dev.moat.api.MethodId;
import dev.moat.api.SiteVerdict;
import dev.moat.report.Places;
import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;

/** How methods and types are named in messages and in baselines. */
final class Names {
  /** The compiler numbers lambdas and anonymous classes in the order of the source. */
  private static final Pattern NUMBER = Pattern.compile("(?<=\\$|\\$lambda-)\\d+");

  /** The class of a method reference is named after its host and a hash. */
  private static final Pattern SPUN = Pattern.compile("\\$\\$Lambda;\\p{XDigit}+");

  private Names() {}

  /** A name that stays the same when code around it is moved, added or removed. */
  static String stable(MethodId method) {
    boolean lambda = method.name().contains("lambda$") || method.name().startsWith("$anonfun$");
    return stable(method.className() + "#" + method.name() + (lambda ? "" : method.descriptor()));
  }

  /** Half of a surrogate pair could not be written to a file, so it counts as a question mark. */
  static String stable(String name) {
    String text = new String(name.getBytes(StandardCharsets.UTF_8), StandardCharsets.UTF_8);
    return NUMBER.matcher(SPUN.matcher(text).replaceAll("::")).replaceAll("N");
  }

  /** Such as {@code Parser.parse}. */
  static String brief(MethodId method) {
    String owner = Places.brief(method.className());
    if (SPUN.matcher(owner).find()) {
      return "a method reference in " + SPUN.matcher(owner).replaceAll("");
    }
    if (method.name().startsWith("lambda$")) {
      return "a lambda in " + owner;
    }
    return method.name().equals("<init>")
        ? "the constructor of " + owner
        : owner + "." + method.name();
  }

  static String of(SiteVerdict site) {
    return switch (site.kind()) {
      case OBJECT, ARRAY -> "the new " + Places.brief(site.type());
      case LAMBDA -> "the lambda";
      case CONCAT -> "the concatenated string";
    };
  }
}
