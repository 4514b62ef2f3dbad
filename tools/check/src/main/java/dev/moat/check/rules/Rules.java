package dev.moat.check.rules;

import static java.util.Objects.requireNonNull;

import dev.moat.api.AllocationPolicy;
import dev.moat.api.MethodId;
import dev.moat.report.files.TextFile;
import dev.moat.report.files.UserError;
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
  private final RuleFile fromFiles;
  private final Map<String, List<Rule>> byClass = new HashMap<>();

  /**
   * Reads rule files. Annotations are read when they are needed.
   *
   * @throws UserError if a file cannot be read; or with each line that is malformed, or names what
   *     the program lacks
   */
  public Rules(Declarations declarations, List<Path> files) {
    this.declarations = declarations;
    RuleFile jdk = new RuleFile(declarations);
    jdk.read(JDK_RULES, TextFile.resource(Rules.class, JDK_RULES));
    this.builtIn =
        jdk.rules().stream()
            .map(rule -> requireNonNull(rule.method()))
            .filter(method -> isOpaque(method, declarations))
            .collect(Collectors.toUnmodifiableSet());
    this.fromFiles = new RuleFile(declarations);
    files.forEach(file -> fromFiles.read(file.toString(), TextFile.read(file)));
    if (!fromFiles.errors().isEmpty()) {
      throw new UserError(fromFiles.errors());
    }
  }

  /** Where a JDK has rewritten a native method in Java, its code speaks for itself. */
  private static boolean isOpaque(MethodId method, Declarations declarations) {
    return (declarations.access(method) & Opcodes.ACC_NATIVE) != 0
        || method.className().equals("java.lang.Math");
  }

  List<Rule> fromFiles() {
    return fromFiles.rules();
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
          fromFiles().stream().filter(rule -> rule.className().equals(name)).forEach(rules::add);
          return rules;
        });
  }

  /** The rules of a class and of all its supertypes. */
  public List<Rule> inherited(String className) {
    return declarations.structure().supertypes(className).stream()
        .flatMap(type -> declaredIn(type).stream())
        .toList();
  }

  /** What a search takes on trust for the rules of some reach. */
  public AllocationPolicy allocationPolicy(Rule.Reach reach) {
    Rule.Reach allPaths = new Rule.Reach(true, reach.steadyState());
    return new AllocationPolicy(
        method -> builtIn.contains(method) || isExcused(method),
        method -> isExcused(method) || promisesNoAllocation(method, reach),
        method -> isExcused(method) || promisesNoAllocation(method, allPaths),
        fromFiles.ignoredCalls(),
        !reach.throwingPaths(),
        reach.steadyState());
  }

  private boolean isExcused(MethodId method) {
    return declaredIn(method.className()).stream()
        .anyMatch(
            rule ->
                rule.demand() == Demand.IGNORE_ALLOCATION
                    && rule.method() != null
                    && declarations.isCallOf(method, rule.method()));
  }

  /** Whether every implementation of a method is bound not to allocate. */
  private boolean promisesNoAllocation(MethodId method, Rule.Reach reach) {
    return inherited(method.className()).stream()
        .anyMatch(
            rule ->
                rule.demand() == Demand.NO_ALLOCATION
                    && rule.reach().covers(reach)
                    && rule.method() != null
                    && (rule.method().equals(method)
                        || declarations
                            .structure()
                            .select(method.className(), rule.method())
                            .equals(Optional.of(method))));
  }
}
