package dev.moat.report;

import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.report.files.UserError;
import java.util.List;

/**
 * Finds the methods that a user means by {@code CLASS#NAME}. Names are compared as {@link
 * Printable} writes them, so that a name that Moat has printed can be given back.
 */
public final class MethodNames {
  private static final int MAX_SUGGESTIONS = 12;

  private MethodNames() {}

  /** The {@code CLASS#NAME} that stands for a method and its overloads. */
  static String of(MethodId method) {
    return method.className() + "#" + method.name();
  }

  /** Refuses a malformed name, which takes no program. */
  public static void check(String option, String method) {
    int mark = method.indexOf('#');
    if (mark < 1 || mark == method.length() - 1) {
      throw new UserError(
          option + " must be CLASS#NAME, such as com.example.Parser#parse, not '" + method + "'");
    }
  }

  /** All overloads, unless a descriptor follows the name. */
  public static List<MethodId> find(Moat moat, String method) {
    String printed = Printable.of(method);
    int mark = printed.indexOf('#');
    return choose(moat, printed.substring(0, mark).replace('/', '.'), printed.substring(mark + 1));
  }

  private static List<MethodId> choose(Moat moat, String className, String name) {
    List<MethodId> declared = moat.methods(className);
    if (declared.isEmpty()) {
      declared =
          moat.methods().stream()
              .filter(id -> Printable.of(id.className()).equals(className))
              .toList();
    }
    if (declared.isEmpty()) {
      // The package may be left out, and a nested class may be written with a dot.
      String suffix = "." + className.replace('$', '.');
      declared =
          moat.methods().stream()
              .filter(id -> ("." + Printable.of(id.className()).replace('$', '.')).endsWith(suffix))
              .toList();
    }
    if (declared.isEmpty()) {
      throw new UserError("the program has no readable class " + className + " with methods");
    }
    List<MethodId> chosen =
        declared.stream()
            .filter(
                id ->
                    Printable.of(id.name()).equals(name)
                        || Printable.of(id.name() + id.descriptor()).equals(name))
            .toList();
    if (chosen.isEmpty()) {
      List<String> names = declared.stream().map(MethodId::name).distinct().toList();
      String some = String.join(", ", names.subList(0, Math.min(names.size(), MAX_SUGGESTIONS)));
      throw new UserError(
          className
              + " declares no method "
              + name
              + "; it has "
              + some
              + (names.size() > MAX_SUGGESTIONS ? ", ..." : ""));
    }
    return chosen;
  }
}
