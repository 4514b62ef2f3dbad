package dev.moat.check.rules;

import static java.util.Objects.requireNonNull;

import dev.moat.api.MethodId;
import dev.moat.api.ProgramStructure;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Finds the bodies that rules bind: the method that declares a rule, whatever an input class runs
 * in its place, and the lambdas of the inputs that implement it.
 */
public final class Duties {
  private final Declarations declarations;
  private final ProgramStructure structure;
  private final Rules rules;
  private final Map<List<Object>, Duty> duties = new LinkedHashMap<>();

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
    inputs.forEach(finder::addLambdas);
    return List.copyOf(finder.duties.values());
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

  private void addLambdas(String className) {
    for (MethodNode method : declarations.code(className).values()) {
      for (AbstractInsnNode instruction : method.instructions) {
        if (instruction instanceof InvokeDynamicInsnNode call
            && call.bsm.getOwner().equals("java/lang/invoke/LambdaMetafactory")
            && call.bsmArgs.length > 1
            && call.bsmArgs[0] instanceof Type type
            && call.bsmArgs[1] instanceof Handle implementation) {
          for (Rule rule : rules.inherited(Type.getReturnType(call.desc).getClassName())) {
            if (isFunctional(rule.method(), call.name, type)) {
              addLambda(rule, implementation, Type.getArgumentCount(call.desc));
            }
          }
        }
      }
    }
  }

  private boolean isFunctional(@Nullable MethodId method, String name, Type type) {
    return method != null
        && method.name().equals(name)
        && Type.getArgumentCount(method.descriptor()) == type.getArgumentCount()
        && (declarations.access(method) & Opcodes.ACC_ABSTRACT) != 0;
  }

  /** The captures come first among the arguments of the implementation, its receiver included. */
  private void addLambda(Rule rule, Handle implementation, int captures) {
    String parameter = rule.parameter();
    if ("this".equals(parameter)) {
      return;
    }
    if (parameter != null) {
      boolean hasReceiver =
          implementation.getTag() != Opcodes.H_INVOKESTATIC
              && implementation.getTag() != Opcodes.H_NEWINVOKESPECIAL;
      int index = Integer.parseInt(parameter.substring(1)) + captures - (hasReceiver ? 1 : 0);
      parameter = index < 0 ? "this" : "p" + index;
    }
    MethodId named =
        new MethodId(
            implementation.getOwner().replace('/', '.'),
            implementation.getName(),
            implementation.getDesc());
    Optional<MethodId> target = structure.resolve(named);
    if (target.isPresent()) {
      add(rule, target.get(), parameter);
      if (implementation.getTag() == Opcodes.H_INVOKEVIRTUAL
          || implementation.getTag() == Opcodes.H_INVOKEINTERFACE) {
        addOverridesOf(rule, named, parameter);
      }
    }
  }

  /** A method reference dispatches like any other call. */
  private void addOverridesOf(Rule rule, MethodId method, @Nullable String parameter) {
    for (String className : structure.inputClasses()) {
      if (structure.isSubtype(className, method.className()).orElse(false)) {
        structure
            .select(className, method)
            .ifPresent(target -> add(rule, bridged(className, target), parameter));
      }
    }
  }

  private void add(Rule rule, MethodId method, @Nullable String parameter) {
    if (rule.demand() != Demand.IGNORE_ALLOCATION
        && (declarations.access(method) & Opcodes.ACC_ABSTRACT) == 0
        && (parameter == null || declarations.parameters(method).containsKey(parameter))) {
      duties.merge(
          List.of(rule.demand(), method, String.valueOf(parameter)),
          new Duty(rule, method, parameter),
          (known, other) ->
              other.rule().throwingPaths() && !known.rule().throwingPaths() ? other : known);
    }
  }
}
