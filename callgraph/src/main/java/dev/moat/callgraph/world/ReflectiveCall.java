package dev.moat.callgraph.world;

import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.DefUse;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * A way in which a method of the JDK runs code that no instruction names.
 *
 * <pre>{@code
 * type.getMethod("close");  // CALLS_METHOD: every method "close" may run
 * type.getMethod(name);     // CALLS_METHOD without a constant: anything may run
 * }</pre>
 */
enum ReflectiveCall {
  /** Gives a method of the name that it is passed. */
  CALLS_METHOD(
      "java/lang/(Class#get(Declared)?Method|invoke/MethodHandles\\$Lookup#(find(Static|Virtual|Special)|bind))\\(",
      "Ljava/lang/String;"),

  /** Gives the class of the name that it is passed, perhaps initialised. */
  FINDS_CLASS(
      "java/lang/(Class#forName|ClassLoader#(loadClass|find(Loaded|System)Class)|invoke/MethodHandles\\$Lookup#findClass)\\(",
      "Ljava/lang/String;"),

  /** Gives a static field of the class that it is passed, and so may initialise that. */
  READS_STATIC(
      "java/lang/(Class#get(Declared)?Field|invoke/MethodHandles\\$Lookup#(findStatic(Getter|Setter|VarHandle)|ensureInitialized))"
          + "|(sun|jdk/internal)/misc/Unsafe#ensureClassInitialized",
      "Ljava/lang/Class;"),

  /** Makes subtypes of the class that it is passed. */
  CONSTRUCTS(
      "java/lang/(Class#(newInstance|get(Declared)?Constructor)|invoke/MethodHandles\\$Lookup#findConstructor)"
          + "|(sun|jdk/internal)/misc/Unsafe#allocateInstance|java/util/ServiceLoader#load",
      "Ljava/lang/Class;"),

  /** Makes objects of classes that its input chooses. */
  CONSTRUCTS_ANY("java/io/ObjectInput|java/lang/Class#getEnclosingConstructor", null),

  /** Gives a class that no literal names. If that is an enum, the JDK may initialise it. */
  FINDS_ENUM(
      "java/lang/(Class|Package|Module|(reflect|invoke)/\\w+)#.*\\)\\[?Ljava/lang/(Class|annotation/\\w+|reflect/\\w*(Type\\w*|Declaration));"
          + "|java/lang/reflect/Method#getDefaultValue",
      null),

  /** The configuration of logging may name any public class, which is then made. */
  LOGS("java/util/logging/", null),

  /** May run any method. */
  RUNS_ANYTHING(
      "java/lang/(Class#get((Declared)?Methods|EnclosingMethod|RecordComponents)|reflect/Proxy#(new|getProxy)"
          + "|invoke/(MethodHandleProxies|ConstantBootstraps|LambdaMetafactory)|constant/\\w+#resolve)|"
          + ClosedWorld.CALLS_BY_NAME,
      null);

  private final Pattern methods;
  private final @Nullable String operandType;

  /**
   * Describes a way.
   *
   * @param methods the start of {@code owner#name(descriptor)}
   * @param operandType that of the receiver or first parameter which says what is meant, if any
   */
  ReflectiveCall(String methods, @Nullable String operandType) {
    this.methods = Pattern.compile(methods);
    this.operandType = operandType;
  }

  /** Null for a method that runs only what it is handed. */
  static @Nullable ReflectiveCall of(MethodRef method) {
    String name = method.owner() + "#" + method.name() + method.descriptor();
    for (ReflectiveCall way : values()) {
      if (way.methods.matcher(name).lookingAt()) {
        return way;
      }
    }
    return null;
  }

  /**
   * The string, or the internal name of the class, that a call passes; null if it is no constant.
   */
  @Nullable String constantAt(Code code, int at) {
    int operand = operandOf((MethodInsnNode) code.instruction(at));
    DefUse uses = operand < 0 ? null : DefUse.of(code);
    if (uses == null || !(uses.onlyDefinition(at, operand) instanceof LdcInsnNode load)) {
      return null;
    }
    if (load.cst instanceof Type literal) {
      return literal.getInternalName();
    }
    return load.cst instanceof String text ? text : null;
  }

  /** The first operand of the type that says what is meant, counting the receiver; else -1. */
  private int operandOf(MethodInsnNode call) {
    List<Type> operands = new ArrayList<>(List.of(Type.getArgumentTypes(call.desc)));
    if (call.getOpcode() != Opcodes.INVOKESTATIC) {
      operands.add(0, Type.getObjectType(call.owner));
    }
    return operandType == null ? -1 : operands.indexOf(Type.getType(operandType));
  }
}
