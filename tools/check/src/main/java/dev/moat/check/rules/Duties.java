package dev.moat.check.rules;

import static java.util.Objects.requireNonNull;

import dev.moat.api.MethodId;
import dev.moat.api.ProgramStructure;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * Finds the bodies that rules bind: the method that declares a rule, whatever an input class runs
 * in its place, and the lambdas of the inputs that implement it.
 */
public final class Duties {
  private final Declarations declarations;
  private final ProgramStructure structure;
  private final Rules rules;
  private final Map<Key, Duty> duties = new LinkedHashMap<>();

  private record Key(
      Demand demand, MethodId method, @Nullable String parameter, boolean steadyState) {}

  private Duties(Declarations declarations, Rules rules) {
    this.declarations = declarations;
    this.structure = declarations.structure();
    this.rules = rules;
  }

  /** Each duty once, by the strictest rule that imposes it. */
  public static List<Duty> of(Declarations declarations, Rules rules) {
    Duties finder = new Duties(declarations, rules);
    for (Rule rule : rules.fromFiles()) {
      finder.addOwn(rule);
    }
    List<String> inputs = finder.structure.inputClasses();
    inputs.forEach(name -> rules.declaredIn(name).forEach(finder::addOwn));
    inputs.forEach(finder::addOverrides);
    inputs.forEach(name -> finder.structure.lambdas(name).forEach(finder::addLambda));
    return finder.duties.values().stream().filter(duty -> !finder.isImplied(duty)).toList();
  }

  /** Whether a duty holds in the steady state only, and a strict one asks at least as much. */
  private boolean isImplied(Duty duty) {
    Duty strict = duties.get(new Key(duty.rule().demand(), duty.method(), duty.parameter(), false));
    return duty.rule().reach().steadyState()
        && strict != null
        && strict.rule().reach().covers(duty.rule().reach());
  }

  private void addOwn(Rule rule) {
    if (rule.method() != null) {
      add(rule, rule.method(), rule.parameter());
    }
  }

  private void addOverrides(String className) {
    for (Rule rule : rules.inherited(className)) {
      MethodId declared = rule.method();
      if (declared != null && isVirtual(declared)) {
        structure
            .select(className, declared)
            .filter(target -> !target.equals(declared))
            .ifPresent(target -> add(rule, bridged(className, target), rule.parameter()));
      }
    }
  }

  private boolean isVirtual(MethodId method) {
    return !method.name().startsWith("<")
        && (declarations.access(method) & (Opcodes.ACC_STATIC | Opcodes.ACC_PRIVATE)) == 0;
  }

  /** A bridge only casts and calls, so the rule belongs to what it calls on objects of a class. */
  private MethodId bridged(String className, MethodId method) {
    if ((declarations.access(method) & Opcodes.ACC_BRIDGE) == 0) {
      return method;
    }
    for (AbstractInsnNode instruction :
        requireNonNull(declarations.code(method.className()).get(method)).instructions) {
      if (instruction instanceof MethodInsnNode call
          && call.name.equals(method.name())
          && call.getOpcode() != Opcodes.INVOKESTATIC
          && Type.getArgumentCount(call.desc) == Type.getArgumentCount(method.descriptor())
          && !boxesOrUnboxes(call.desc, method.descriptor())) {
        MethodId called = new MethodId(call.owner.replace('/', '.'), call.name, call.desc);
        return (call.getOpcode() == Opcodes.INVOKESPECIAL
                ? structure.resolve(called)
                : structure.select(className, called))
            .orElse(method);
      }
    }
    return method;
  }

  /** The bridges of Kotlin and Scala box a primitive result, and so do work of their own. */
  private static boolean boxesOrUnboxes(String first, String second) {
    return (Type.getReturnType(first).getSort() >= Type.ARRAY)
        != (Type.getReturnType(second).getSort() >= Type.ARRAY);
  }

  /** The class of a method reference is checked itself, since it may dispatch, box or construct. */
  private void addLambda(String spun) {
    for (Rule rule : rules.inherited(spun)) {
      MethodId declared = rule.method();
      MethodId target =
          declared == null || !isVirtual(declared)
              ? null
              : structure.select(spun, declared).orElse(null);
      if (target == null || target.equals(declared)) {
        continue;
      }
      List<MethodId> callees = target.className().equals(spun) ? calleesOf(target) : List.of();
      if (callees.size() == 1 && callees.get(0).name().startsWith("lambda$")) {
        addBody(rule, target, callees.get(0));
      } else {
        add(rule, target, rule.parameter());
        if (rule.demand() == Demand.NO_ESCAPE && rule.parameter() == null) {
          callees.stream()
              .filter(callee -> !structure.isJdkClass(callee.className()))
              .forEach(callee -> add(rule, callee, null));
        }
      }
    }
  }

  private List<MethodId> calleesOf(MethodId method) {
    List<MethodId> callees = new ArrayList<>();
    for (AbstractInsnNode instruction :
        requireNonNull(declarations.code(method.className()).get(method)).instructions) {
      if (instruction instanceof MethodInsnNode call) {
        structure
            .resolve(new MethodId(call.owner.replace('/', '.'), call.name, call.desc))
            .ifPresent(callees::add);
      }
    }
    return callees;
  }

  /** The captures come first among the parameters of a lambda's body. */
  private void addBody(Rule rule, MethodId functional, MethodId body) {
    String parameter = rule.parameter();
    if (parameter == null) {
      add(rule, body, null);
    } else if (!parameter.equals("this")) {
      int captures =
          Type.getArgumentCount(body.descriptor()) - Type.getArgumentCount(functional.descriptor());
      add(rule, body, "p" + (Integer.parseInt(parameter.substring(1)) + captures));
    }
  }

  private void add(Rule rule, MethodId method, @Nullable String parameter) {
    if (rule.demand() != Demand.IGNORE_ALLOCATION
        && (declarations.access(method) & Opcodes.ACC_ABSTRACT) == 0
        && (parameter == null || declarations.parameters(method).containsKey(parameter))) {
      duties.merge(
          new Key(rule.demand(), method, parameter, rule.reach().steadyState()),
          new Duty(rule, method, parameter),
          (known, other) ->
              other.rule().throwingPaths() && !known.rule().throwingPaths() ? other : known);
    }
  }
}
