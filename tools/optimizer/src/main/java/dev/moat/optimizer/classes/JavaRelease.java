package dev.moat.optimizer.classes;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.Resources;
import dev.moat.optimizer.ir.MemberRef;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * A release of Java, such as 8, and what every JDK from then on has. The analysed JDK is only one
 * of those that may run a class, so it is never asked.
 */
public record JavaRelease(int number) {
  /** The version of a class file less its release. */
  private static final int VERSION_OFFSET = 44;

  private static final String WRAPPER =
      "java/lang/(Boolean|Byte|Character|Short|Integer|Long|Float|Double)";

  /** Methods, as a pattern for class, name and descriptor, and the release that added them. */
  private record Addition(int release, Pattern methods) {
    Addition(int release, String methods) {
      this(release, Pattern.compile(methods));
    }
  }

  private static final Map<String, Integer> TYPES = readTypes();

  /** The methods that a pass writes or replaces, and that are younger than their class. */
  private static final List<Addition> METHODS =
      List.of(
          new Addition(4, WRAPPER + "#(compare|toString)\\([ZCFD]+\\).*"),
          new Addition(5, WRAPPER + "#valueOf\\(.\\).*"),
          new Addition(5, "java/lang/String#replace\\(Ljava/lang/CharSequence;.*"),
          new Addition(5, "java/util/Arrays#hashCode.*"),
          new Addition(7, WRAPPER + "#compare\\([ZBCSIJ]+\\)I"),
          new Addition(7, "java/lang/System#lineSeparator.*|java/util/Locale#getDefault\\(L.*"),
          new Addition(8, WRAPPER + "#hashCode\\(.\\)I"),
          new Addition(8, "java/util/Objects#requireNonNull.*Supplier.*"),
          new Addition(9, "java/util/(List#of|Map#entry|Optional#ifPresentOrElse)\\(.*"),
          new Addition(10, "java/util/Optional#orElseThrow\\(\\).*"),
          new Addition(11, "java/util/Optional\\w*#isEmpty.*"),
          new Addition(15, "java/lang/String#formatted.*"));

  /** The oldest release that loads a class. */
  static JavaRelease of(ClassInfo info) {
    return new JavaRelease(info.version() - VERSION_OFFSET);
  }

  private static Map<String, Integer> readTypes() {
    Map<String, Integer> types = new HashMap<>();
    try {
      for (String line :
          Resources.readLines(Resources.getResource(JavaRelease.class, "jdk.types"), UTF_8)) {
        if (!line.startsWith("#")) {
          List<String> words = List.of(line.split(" "));
          for (String name : words.subList(2, words.size())) {
            types.put(words.get(1) + "/" + name, Integer.valueOf(words.get(0)));
          }
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return Map.copyOf(types);
  }

  /** False of a type outside {@code java.base}, which a runtime image may lack in any release. */
  public boolean hasType(String jdkType) {
    return TYPES.getOrDefault(jdkType, Integer.MAX_VALUE) <= number;
  }

  /** Whether it lacks a member that a pass would write or replace. False outside the JDK. */
  public boolean lacks(MemberRef member) {
    String name = member.owner() + "#" + member.name() + member.descriptor();
    return TYPES.getOrDefault(member.owner(), 0) > number
        || METHODS.stream()
            .anyMatch(added -> added.release() > number && added.methods().matcher(name).matches());
  }
}
