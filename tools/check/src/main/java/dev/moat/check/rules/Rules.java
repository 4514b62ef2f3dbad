package dev.moat.check.rules;

import static java.util.Objects.requireNonNull;

import dev.moat.api.MethodId;
import dev.moat.report.files.TextFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.objectweb.asm.Opcodes;

/** All the rules of a program, wherever they are declared. Not thread-safe. */
public final class Rules {
  private static final String JDK_RULES = "jdk.rules";

  private final Declarations declarations;
  private final Set<MethodId> builtIn;
  private final List<Rule> fromFiles = new ArrayList<>();
  private final Map<String, List<Rule>> byClass = new HashMap<>();

  /**
   * Reads rule files. Annotations are read when they are needed.
   *
   * @throws UserError if a file cannot be read, is malformed, or names what the program lacks
   */
  public Rules(Declarations declarations, List<Path> files) {
    this.declarations = declarations;
    this.builtIn =
        RuleFile.parse(JDK_RULES, TextFile.resource(Rules.class, JDK_RULES), declarations, true)
            .stream()
            .map(rule -> requireNonNull(rule.method()))
            .filter(method -> isOpaque(method, declarations))
            .collect(Collectors.toUnmodifiableSet());
    files.forEach(
        file ->
            fromFiles.addAll(
                RuleFile.parse(file.toString(), TextFile.read(file), declarations, false)));
  }

  /** Where a JDK has rewritten a native method in Java, its code speaks for itself. */
  private static boolean isOpaque(MethodId method, Declarations declarations) {
    return (declarations.access(method) & Opcodes.ACC_NATIVE) != 0
        || method.className().equals("java.lang.Math");
  }

  List<Rule> fromFiles() {
    return fromFiles;
  }

  /** The rules that are declared on a class, on its methods and on their parameters. */
  public List<Rule> declaredIn(String className) {
    return byClass.computeIfAbsent(
        className,
        name -> {
          List<Rule> rules = new ArrayList<>();
          if (!declarations.structure().isJdkClass(name)) {
            declarations.outline(name).ifPresent(file -> rules.addAll(Annotations.in(file)));
          }
          fromFiles.stream().filter(rule -> rule.className().equals(name)).forEach(rules::add);
          return rules;
        });
  }

  /** The rules of a class and of all its supertypes. */
  public List<Rule> inherited(String className) {
    return declarations.structure().supertypes(className).stream()
        .flatMap(type -> declaredIn(type).stream())
        .toList();
  }

  /** Whether what the body of a method allocates does not count. Overrides speak for themselves. */
  public boolean ignoresAllocation(MethodId method) {
    return builtIn.contains(method) || isExcused(method);
  }

  /** Whether the implementations of a method that cannot be seen are believed not to allocate. */
  public boolean trustsUnseen(MethodId method, boolean throwingPaths) {
    return isExcused(method) || promisesNoAllocation(method, throwingPaths);
  }

  private boolean isExcused(MethodId method) {
    // A call of a method handle or a variable handle has the descriptor of its own arguments.
    return declaredIn(method.className()).stream()
        .anyMatch(
            rule ->
                rule.demand() == Demand.IGNORE_ALLOCATION
                    && rule.method() != null
                    && rule.method().name().equals(method.name())
                    && (rule.method().equals(method)
                        || declarations.structure().resolve(method).isEmpty()));
  }

  /** Whether every implementation of a method is bound not to allocate. */
  private boolean promisesNoAllocation(MethodId method, boolean throwingPaths) {
    return inherited(method.className()).stream()
        .anyMatch(
            rule ->
                rule.demand() == Demand.NO_ALLOCATION
                    && (rule.throwingPaths() || !throwingPaths)
                    && rule.method() != null
                    && (rule.method().equals(method)
                        || declarations
                            .structure()
                            .select(method.className(), rule.method())
                            .equals(Optional.of(method))));
  }
}
