package dev.moat.check.rules;

import dev.moat.api.MethodId;
import dev.moat.report.files.UserError;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;

/** What a line of a rule file names: {@code CLASS[#NAME[DESCRIPTOR][:PARAMETER]]}. */
record RuleTarget(
    Declarations declarations,
    String written,
    @Nullable String name,
    @Nullable String descriptor,
    @Nullable String parameter) {
  private static final Pattern SYNTAX =
      Pattern.compile("([^#]+)(?:#([^(:]+)(\\([^:]*)?(?::(this|p\\d{1,3}))?)?");

  /** The program lacks what a target names. */
  static final class Missing extends Exception {
    private static final long serialVersionUID = 1;

    Missing(String message) {
      super(message);
    }
  }

  static Optional<RuleTarget> parse(Declarations declarations, String word) {
    Matcher parts = SYNTAX.matcher(word);
    return parts.matches()
        ? Optional.of(
            new RuleTarget(
                declarations,
                parts.group(1).replace('/', '.'),
                parts.group(2),
                parts.group(3),
                parts.group(4)))
        : Optional.empty();
  }

  String className() throws Missing {
    return file().name.replace('/', '.');
  }

  /** The methods that it names, and that have its parameter. */
  List<MethodId> methods() throws Missing {
    String className = className();
    List<MethodId> methods =
        file().methods.stream()
            .filter(this::matches)
            .map(method -> Declarations.id(className, method))
            .toList();
    if (methods.isEmpty()) {
      throw new Missing(
          className
              + " declares no method "
              + Objects.toString(name, "")
              + Objects.toString(descriptor, ""));
    }
    List<MethodId> fitting =
        methods.stream()
            .filter(
                method ->
                    parameter == null || declarations.parameters(method).containsKey(parameter))
            .toList();
    if (fitting.isEmpty()) {
      throw new Missing(className + "#" + name + " has no reference parameter " + parameter);
    }
    return fitting;
  }

  /** The field that it names, as {@code a.B#items}. */
  String field() throws Missing {
    if (name == null || descriptor != null) {
      throw new UserError("expected a field, as in a.Book#orders");
    }
    if (file().fields.stream().noneMatch(field -> field.name.equals(name))) {
      throw new Missing(className() + " declares no field " + name);
    }
    return className() + "#" + name;
  }

  private boolean matches(MethodNode method) {
    String wanted = Objects.toString(name, "*");
    boolean named =
        wanted.endsWith("*")
            ? Annotations.isOrdinary(method)
                && method.name.startsWith(wanted.substring(0, wanted.length() - 1))
            : method.name.equals(wanted);
    return named
        && (descriptor == null
            ? (method.access & Opcodes.ACC_BRIDGE) == 0
            : descriptor.equals(method.desc));
  }

  /** A nested class may be written with dots, as in the source. */
  private ClassNode file() throws Missing {
    for (StringBuilder binary = new StringBuilder(written);
        ;
        binary.setCharAt(binary.lastIndexOf("."), '$')) {
      Optional<ClassNode> file = declarations.outline(binary.toString());
      if (file.isPresent()) {
        return file.get();
      }
      if (binary.lastIndexOf(".") < 0) {
        throw new Missing("the program has no readable class " + written);
      }
    }
  }
}
