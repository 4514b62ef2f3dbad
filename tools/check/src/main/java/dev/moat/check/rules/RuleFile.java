package dev.moat.check.rules;

import dev.moat.api.MethodId;
import dev.moat.report.files.UserError;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Reads rules for code that cannot be annotated. A name that the program lacks is an error, since a
 * rule that binds nothing would pass for ever.
 *
 * <pre>{@code
 * no-escape com.example.Parser#parse:p0 throwing-paths
 * }</pre>
 */
record RuleFile(Declarations declarations, String place, List<String> words) {
  private static final String THROWING_PATHS = "throwing-paths";
  private static final Pattern TARGET =
      Pattern.compile("([^#]+)(?:#([^(:]+)(\\([^:]*)?(?::(this|p\\d{1,3}))?)?");

  /**
   * The rules of a text.
   *
   * @param lenient whether a name may be missing, as one of the JDK's is in other releases
   */
  static List<Rule> parse(String name, String text, Declarations declarations, boolean lenient) {
    List<Rule> rules = new ArrayList<>();
    for (WordLine line : WordLine.in(name, text)) {
      try {
        rules.addAll(new RuleFile(declarations, line.place(), line.words()).rules());
      } catch (UserError e) {
        if (!lenient) {
          throw e;
        }
      }
    }
    return rules;
  }

  private List<Rule> rules() {
    Demand demand =
        Arrays.stream(Demand.values())
            .filter(known -> known.word().equalsIgnoreCase(words.get(0)))
            .findFirst()
            .orElseThrow(
                () ->
                    error(
                        "expected one of "
                            + Arrays.stream(Demand.values()).map(Demand::word).toList()
                            + ", not '"
                            + words.get(0)
                            + "'"));
    boolean throwingPaths = words.size() == 3 && words.get(2).equalsIgnoreCase(THROWING_PATHS);
    Matcher target = TARGET.matcher(words.size() == 2 || throwingPaths ? words.get(1) : "");
    if (!target.matches()) {
      throw error(
          "expected '"
              + demand.word()
              + " CLASS[#NAME[DESCRIPTOR][:PARAMETER]] ["
              + THROWING_PATHS
              + "]'");
    }
    ClassNode file = findClass(target.group(1).replace('/', '.'));
    String className = file.name.replace('/', '.');
    String parameter = target.group(4);
    checkTarget(demand, target.group(2) != null, parameter != null);
    if (demand == Demand.CONFINED && parameter == null) {
      return List.of(new Rule(demand, className, null, null, throwingPaths, place));
    }
    List<MethodId> methods =
        file.methods.stream()
            .filter(
                method -> matches(method, Objects.toString(target.group(2), "*"), target.group(3)))
            .map(method -> Declarations.id(className, method))
            .toList();
    if (methods.isEmpty()) {
      throw error(
          className
              + " declares no method "
              + Objects.toString(target.group(2), "")
              + Objects.toString(target.group(3), ""));
    }
    List<Rule> rules =
        methods.stream()
            .filter(
                method ->
                    parameter == null || declarations.parameters(method).containsKey(parameter))
            .map(method -> Rule.on(demand, method, parameter, throwingPaths, place))
            .toList();
    if (rules.isEmpty()) {
      throw error(className + "#" + target.group(2) + " has no reference parameter " + parameter);
    }
    return rules;
  }

  private void checkTarget(Demand demand, boolean hasMethod, boolean hasParameter) {
    boolean fits =
        switch (demand) {
          case NO_ESCAPE -> true;
          case NO_ALLOCATION, IGNORE_ALLOCATION -> !hasParameter;
          case CONFINED -> hasParameter || !hasMethod;
          case TAKES_OWNERSHIP -> hasParameter;
        };
    if (!fits) {
      throw error(
          demand.word()
              + (hasParameter
                  ? " cannot be about a parameter"
                  : " needs a parameter, as in a.Queue#offer:p0"));
    }
  }

  private static boolean matches(MethodNode method, String name, @Nullable String descriptor) {
    boolean named =
        name.endsWith("*")
            ? Annotations.isOrdinary(method)
                && method.name.startsWith(name.substring(0, name.length() - 1))
            : method.name.equals(name);
    return named
        && (descriptor == null
            ? (method.access & Opcodes.ACC_BRIDGE) == 0
            : descriptor.equals(method.desc));
  }

  /** A nested class may be written with dots, as in the source. */
  private ClassNode findClass(String written) {
    for (StringBuilder name = new StringBuilder(written);
        ;
        name.setCharAt(name.lastIndexOf("."), '$')) {
      Optional<ClassNode> file = declarations.outline(name.toString());
      if (file.isPresent()) {
        return file.get();
      }
      if (name.lastIndexOf(".") < 0) {
        throw error("the program has no readable class " + written);
      }
    }
  }

  private UserError error(String message) {
    return new UserError(place + ": " + message);
  }
}
