package dev.moat.program.classfile;

import com.google.common.collect.Sets;
import dev.moat.bytecode.Jumps;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * What the code of a class tells the analysis of other methods.
 *
 * @param lambdas the lambdas that it makes, by class name
 * @param literals the types whose class literal it holds
 * @param emptyArrays its static final fields that hold an array of length zero
 * @param emptyFinalizer whether it declares a finalizer that only returns, which the JVM never runs
 * @param makesProxies whether it may ask the JDK for a proxy of an interface, or handle its calls
 * @param classLoading how it brings classes into being at run time
 * @param incomplete whether a method has an {@link UnknownCodeMark}, and so may use any name in the
 *     constant pool without showing it
 */
public record ClassTraits(
    Map<String, Lambda> lambdas,
    Set<String> literals,
    Set<FieldRef> emptyArrays,
    boolean emptyFinalizer,
    boolean makesProxies,
    ClassLoading classLoading,
    boolean incomplete) {
  public static final MethodRef FINALIZE = new MethodRef(Types.OBJECT, "finalize", "()V");

  /** Every proxy needs a handler, so a class that is one counts however the proxy is asked for. */
  private static final String HANDLER = "java/lang/reflect/InvocationHandler";

  /** The classes that make an object of an interface which is chosen at run time. */
  private static final Set<String> PROXY_MAKERS =
      Set.of(
          "java/lang/reflect/Proxy",
          "java/lang/invoke/MethodHandleProxies",
          "java/lang/invoke/LambdaMetafactory",
          "java/beans/EventHandler");

  /** A class that makes proxies mentions one of these types. */
  public static final Set<String> PROXY_TYPES = Sets.union(PROXY_MAKERS, Set.of(HANDLER));

  private static final Set<String> PROXY_QUERIES = Set.of("isProxyClass", "getInvocationHandler");

  static ClassTraits of(ClassFile file) {
    Map<String, Lambda> lambdas = new TreeMap<>();
    Set<String> literals = new HashSet<>();
    Set<String> strings = new HashSet<>();
    Map<FieldRef, Boolean> onlyEmpty = new HashMap<>();
    List<MethodRef> called = new ArrayList<>();
    boolean incomplete = false;
    for (Member member : file.methods()) {
      Code code = file.written(member.ref());
      incomplete |= UnknownCodeMark.causeIn(code) != null;
      code.lambdas().forEach(lambda -> lambdas.put(lambda.className(), lambda));
      for (int ordinal = 0; ordinal < code.size(); ordinal++) {
        AbstractInsnNode instruction = code.instruction(ordinal);
        if (instruction instanceof LdcInsnNode constant
            && constant.cst instanceof Type type
            && type.getSort() == Type.OBJECT) {
          literals.add(type.getInternalName());
        } else if (instruction instanceof LdcInsnNode constant
            && constant.cst instanceof String text) {
          strings.add(text);
        } else if (instruction instanceof MethodInsnNode call) {
          called.add(MethodRef.of(call));
        } else if (instruction instanceof InvokeDynamicInsnNode
            || instruction instanceof LdcInsnNode) {
          addHandles(instruction, called);
        } else if (instruction.getOpcode() == Opcodes.PUTSTATIC) {
          FieldInsnNode store = (FieldInsnNode) instruction;
          // The store may name the field through a subclass, so its owner is not compared.
          FieldRef field = new FieldRef(file.name(), store.name, store.desc);
          onlyEmpty.merge(field, storesEmptyArray(code, ordinal), Boolean::logicalAnd);
        }
      }
    }
    Set<FieldRef> emptyArrays = new HashSet<>();
    onlyEmpty.forEach(
        (field, empty) -> {
          if (empty && file.declaresFinal(field)) {
            emptyArrays.add(field);
          }
        });
    Member finalizer = file.method(FINALIZE);
    boolean emptyFinalizer = finalizer != null && file.written(finalizer.ref()).size() == 1;
    boolean proxies =
        !Collections.disjoint(file.parents(), PROXY_TYPES)
            || !Collections.disjoint(literals, PROXY_MAKERS)
            || lambdas.values().stream().anyMatch(lambda -> lambda.interfaces().contains(HANDLER))
            || called.stream()
                .anyMatch(
                    call ->
                        PROXY_MAKERS.contains(call.owner())
                            && !PROXY_QUERIES.contains(call.name()));
    return new ClassTraits(
        lambdas,
        literals,
        emptyArrays,
        emptyFinalizer,
        proxies,
        ClassLoading.of(called, literals, strings),
        incomplete);
  }

  /** The bootstrap method of a lambda is left out: its class is known, unlike that of a proxy. */
  private static void addHandles(AbstractInsnNode instruction, List<MethodRef> called) {
    boolean isLambda = instruction instanceof InvokeDynamicInsnNode call && Lambda.isMadeBy(call);
    Handles.in(instruction).stream()
        .skip(isLambda ? 1 : 0)
        .forEach(handle -> called.add(MethodRef.of(handle)));
  }

  /** The name of a lambda's class covers all of it but its position. */
  boolean agreesWith(ClassTraits other) {
    return lambdas.keySet().equals(other.lambdas.keySet())
        && equals(
            new ClassTraits(
                lambdas,
                other.literals,
                other.emptyArrays,
                other.emptyFinalizer,
                other.makesProxies,
                other.classLoading,
                other.incomplete));
  }

  private static boolean storesEmptyArray(Code code, int store) {
    if (store < 2 || code.instruction(store - 2).getOpcode() != Opcodes.ICONST_0) {
      return false;
    }
    int creation = code.instruction(store - 1).getOpcode();
    if (creation != Opcodes.ANEWARRAY && creation != Opcodes.NEWARRAY) {
      return false;
    }
    // In "A = flag ? other : new Object[0]" a jump brings another value to the store.
    Set<LabelNode> targets = Jumps.targetsIn(code.node());
    AbstractInsnNode last = code.instruction(store);
    for (AbstractInsnNode at = code.instruction(store - 2); at != last; at = at.getNext()) {
      if (at instanceof LabelNode label && targets.contains(label)) {
        return false;
      }
    }
    return true;
  }
}
