package dev.moat.program.classfile;

import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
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
 * @param makesProxies whether it asks the JDK for a proxy of an interface
 * @param definesClasses whether it brings classes into being at run time
 */
public record Traits(
    Map<String, Lambda> lambdas,
    Set<String> literals,
    Set<FieldRef> emptyArrays,
    boolean emptyFinalizer,
    boolean makesProxies,
    boolean definesClasses) {
  public static final MethodRef FINALIZE = new MethodRef(Types.OBJECT, "finalize", "()V");

  /** The classes through which a program asks for a proxy. */
  public static final Set<String> PROXY_OWNERS =
      Set.of("java/lang/reflect/Proxy", "java/lang/invoke/MethodHandleProxies");

  private static final Set<String> PROXY_FACTORIES =
      Set.of("newProxyInstance", "getProxyClass", "asInterfaceInstance");
  private static final Set<String> CLASS_DEFINERS =
      Set.of(
          "defineClass",
          "defineHiddenClass",
          "defineHiddenClassWithClassData",
          "defineAnonymousClass");

  static Traits of(ClassFile file) {
    Map<String, Lambda> lambdas = new TreeMap<>();
    Set<String> literals = new HashSet<>();
    Map<FieldRef, Boolean> onlyEmpty = new HashMap<>();
    boolean proxies = false;
    boolean defines = false;
    for (Member member : file.methods()) {
      Code code = file.code(member.ref());
      code.lambdas().forEach(lambda -> lambdas.put(lambda.className(), lambda));
      for (int ordinal = 0; ordinal < code.size(); ordinal++) {
        AbstractInsnNode instruction = code.instruction(ordinal);
        if (instruction instanceof LdcInsnNode constant
            && constant.cst instanceof Type type
            && type.getSort() == Type.OBJECT) {
          literals.add(type.getInternalName());
        } else if (instruction instanceof MethodInsnNode call) {
          proxies |= PROXY_OWNERS.contains(call.owner) && PROXY_FACTORIES.contains(call.name);
          defines |=
              CLASS_DEFINERS.contains(call.name) || call.owner.equals("java/net/URLClassLoader");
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
          if (empty && (file.fields().getOrDefault(field, 0) & Opcodes.ACC_FINAL) != 0) {
            emptyArrays.add(field);
          }
        });
    Member finalizer = file.method(FINALIZE);
    boolean emptyFinalizer = finalizer != null && file.code(finalizer.ref()).size() == 1;
    return new Traits(lambdas, literals, emptyArrays, emptyFinalizer, proxies, defines);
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
