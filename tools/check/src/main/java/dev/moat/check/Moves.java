package dev.moat.check;

import static java.util.Objects.requireNonNull;

import dev.moat.api.Finding;
import dev.moat.api.Handover;
import dev.moat.api.MethodFacts;
import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.api.Position;
import dev.moat.api.Slot;
import dev.moat.api.Trace;
import dev.moat.check.rules.Declarations;
import dev.moat.check.rules.Demand;
import dev.moat.check.rules.Duty;
import dev.moat.check.rules.Rule;
import dev.moat.check.rules.Rules;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** Checks that no argument is used after a call that takes ownership of it. */
final class Moves {
  private final Moat moat;
  private final Declarations declarations;
  private final Rules rules;
  private final Map<String, List<Rule>> byClass = new HashMap<>();
  private final Map<Rule, List<Duty>> overrides;
  private final Set<Rule> used = new HashSet<>();

  Moves(Moat moat, Declarations declarations, Rules rules, List<Duty> takers) {
    this.overrides = takers.stream().collect(Collectors.groupingBy(Duty::rule));
    this.moat = moat;
    this.declarations = declarations;
    this.rules = rules;
  }

  /** The rules that some call was checked against. */
  Set<Rule> used() {
    return used;
  }

  List<Violation> check() {
    Map<String, Set<Rule>> ofInputs = new HashMap<>();
    List<String> inputs = declarations.structure().inputClasses();
    inputs.forEach(
        name ->
            takersOf(name)
                .forEach(
                    rule ->
                        ofInputs
                            .computeIfAbsent(
                                requireNonNull(rule.method()).name(), key -> new LinkedHashSet<>())
                            .add(rule)));
    List<Violation> found = new ArrayList<>();
    for (String className : inputs) {
      declarations
          .code(className)
          .forEach((method, code) -> found.addAll(check(method, takersCalledBy(code, ofInputs))));
    }
    return found;
  }

  /** A call through a supertype may still reach a taker, so those of the inputs go by name. */
  private Set<Rule> takersCalledBy(MethodNode code, Map<String, Set<Rule>> ofInputs) {
    Set<Rule> takers = new LinkedHashSet<>();
    for (AbstractInsnNode instruction : code.instructions) {
      if (instruction instanceof MethodInsnNode call && !call.owner.startsWith("[")) {
        takersOf(call.owner.replace('/', '.')).stream()
            .filter(rule -> requireNonNull(rule.method()).name().equals(call.name))
            .forEach(takers::add);
        if (call.getOpcode() == Opcodes.INVOKEVIRTUAL
            || call.getOpcode() == Opcodes.INVOKEINTERFACE) {
          takers.addAll(ofInputs.getOrDefault(call.name, Set.of()));
        }
      }
    }
    return takers;
  }

  private List<Rule> takersOf(String className) {
    return byClass.computeIfAbsent(
        className,
        name ->
            rules.inherited(name).stream()
                .filter(rule -> rule.demand() == Demand.TAKES_OWNERSHIP)
                .toList());
  }

  private List<Violation> check(MethodId method, Set<Rule> takers) {
    if (takers.isEmpty()) {
      return List.of();
    }
    used.addAll(takers);
    MethodFacts<Integer, Slot> facts = moat.refine(method);
    if (!facts.isRefined()) {
      return List.of(
          Violation.of(
              Violation.Kind.USE_AFTER_MOVE,
              method,
              "limit",
              new Position(method, -1, declarations.sourceFile(method.className()), null),
              Names.brief(method) + " hands an object over, but is too large to check",
              List.of()));
    }
    Map<Finding<Integer>, Violation> found = new LinkedHashMap<>();
    for (Rule taker : takers) {
      for (Finding<Integer> finding : facts.findings(handovers(taker).toList())) {
        if (finding.kind() == Finding.Kind.USE_AFTER_MOVE) {
          found.putIfAbsent(finding, violation(method, finding, requireNonNull(taker.method())));
        }
      }
    }
    return List.copyOf(found.values());
  }

  private static Violation violation(MethodId method, Finding<Integer> finding, MethodId taker) {
    String callee = finding.message().replaceFirst("^.* after (.*) took it$", "$1");
    List<Trace.Step> steps = finding.trace();
    return Violation.of(
            Violation.Kind.USE_AFTER_MOVE,
            method,
            callee + taker.descriptor(),
            steps.get(steps.size() - 1).position(),
            "in " + Names.brief(method) + ", " + finding.message(),
            steps)
        .knownInFormat1As(callee);
  }

  /** An override with a narrower signature, as of a generic method, is a taker of its own. */
  private Stream<Handover> handovers(Rule rule) {
    Duty own = new Duty(rule, requireNonNull(rule.method()), rule.parameter());
    return Stream.concat(
            Stream.of(own),
            overrides.getOrDefault(rule, List.of()).stream()
                .filter(duty -> duty.method().name().equals(own.method().name())))
        .map(duty -> new Handover(duty.method(), requireNonNull(duty.parameter())));
  }
}
