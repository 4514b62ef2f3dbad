package dev.moat.callgraph.reach;

import dev.moat.bytecode.BoxTypes;
import dev.moat.callgraph.types.context.KnownObject;
import dev.moat.callgraph.types.context.KnownValue;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * What an access through a variable handle allocates. It is free if the handle comes from a factory
 * of the JDK and the call has the handle's own types. Any other handle may run adapters, and any
 * other call goes through {@code asType}, which boxes, and remembers only its last conversion.
 *
 * <pre>{@code
 * static final VarHandle COUNT = lookup().findVarHandle(Meter.class, "count", long.class);
 * long n = (long) COUNT.get(this);  // free
 * Object o = COUNT.get(this);       // allocates a Long
 * }</pre>
 *
 * <p>The <em>shape</em> of a handle is the erased type of its {@code get}.
 */
final class VarHandles {
  private static final String CLASS = KnownObject.HANDLE;

  private static final Type REFERENCE = Type.getType(Object.class);
  private static final Type SEGMENT = Type.getObjectType("java/lang/foreign/MemorySegment");

  /** Stands for the shape of a handle into a memory layout, whose path is not followed. */
  private static final Type IN_LAYOUT = Type.getMethodType(Type.VOID_TYPE);

  private static final Set<String> ACCESS_MODES =
      Arrays.stream(VarHandle.AccessMode.values())
          .map(VarHandle.AccessMode::methodName)
          .collect(Collectors.toUnmodifiableSet());

  private VarHandles() {}

  static boolean isAccess(MethodInsnNode call) {
    return call.owner.equals(CLASS) && ACCESS_MODES.contains(call.name);
  }

  /** The shape of the handle that a call returns, if it is a factory whose arguments tell. */
  static @Nullable Type shapeMadeBy(MethodInsnNode call, List<KnownValue> arguments) {
    if (!call.desc.endsWith(")L" + CLASS + ";") || arguments.isEmpty()) {
      return null;
    }
    if (call.owner.startsWith("java/lang/foreign/")) {
      return IN_LAYOUT;
    }
    Type first = arguments.get(0).denoted();
    Type last = arguments.get(arguments.size() - 1).denoted();
    return switch (call.owner + "#" + call.name) {
      case "java/lang/invoke/MethodHandles$Lookup#findVarHandle",
          "jdk/internal/invoke/MhUtil#findVarHandle" ->
          shape(last, REFERENCE);
      case "java/lang/invoke/MethodHandles$Lookup#findStaticVarHandle" -> shape(last);
      case "java/lang/invoke/MethodHandles#arrayElementVarHandle",
          "java/lang/invoke/MethodHandles#byteArrayViewVarHandle",
          "java/lang/invoke/MethodHandles#byteBufferViewVarHandle" ->
          shape(component(first), REFERENCE, Type.INT_TYPE);
      case CLASS + "#withInvokeExactBehavior", CLASS + "#withInvokeBehavior" -> first;
      default -> null;
    };
  }

  /** Whether an access is sure to allocate nothing. */
  static boolean isFree(MethodInsnNode access, @Nullable Type shape) {
    Type own = ownType(access, shape);
    Type called = erase(Type.getMethodType(access.desc));
    return own != null
        && Arrays.equals(own.getArgumentTypes(), called.getArgumentTypes())
        && (called.getReturnType().equals(own.getReturnType())
            || called.getReturnType().equals(Type.VOID_TYPE));
  }

  /**
   * Whether the Java code under a free access may build an exception, as for a bad index or a
   * read-only buffer. The JDK gives its own handles of fields no cause to.
   */
  static boolean mayThrow(@Nullable Type shape, boolean inJdk) {
    return !inJdk || shape == null || shape.equals(IN_LAYOUT) || shape.getArgumentCount() > 1;
  }

  /** The class of an object that an access makes, if the types show one. */
  static @Nullable String madeBy(MethodInsnNode access, @Nullable Type shape) {
    Type result = Type.getReturnType(access.desc);
    if (IN_LAYOUT.equals(shape) && result.equals(SEGMENT)) {
      return SEGMENT.getInternalName();
    }
    Type own = ownType(access, shape);
    if (own == null) {
      return null;
    }
    String box = result.getSort() >= Type.ARRAY ? BoxTypes.BOX_OF.get(own.getReturnType()) : null;
    Type[] wanted = own.getArgumentTypes();
    Type[] given = Type.getArgumentTypes(access.desc);
    for (int i = 0; box == null && i < Math.min(wanted.length, given.length); i++) {
      box = wanted[i].equals(REFERENCE) ? BoxTypes.BOX_OF.get(given[i]) : null;
    }
    return box;
  }

  /** The erased type that a handle has in the mode of an access. */
  private static @Nullable Type ownType(MethodInsnNode access, @Nullable Type shape) {
    int values = valueCount(access.name);
    Type getter = IN_LAYOUT.equals(shape) ? shapeInLayout(access, values) : shape;
    if (getter == null) {
      return null;
    }
    List<Type> parameters = new ArrayList<>(List.of(getter.getArgumentTypes()));
    parameters.addAll(Collections.nCopies(values, getter.getReturnType()));
    Type result =
        access.name.startsWith("set")
            ? Type.VOID_TYPE
            : access.name.contains("ompareAndSet") ? Type.BOOLEAN_TYPE : getter.getReturnType();
    return Type.getMethodType(result, parameters.toArray(Type[]::new));
  }

  /** A layout holds primitives and addresses, so a primitive at the call is not an address. */
  private static @Nullable Type shapeInLayout(MethodInsnNode access, int values) {
    Type[] given = Type.getArgumentTypes(access.desc);
    if (given.length <= values) {
      return null;
    }
    Type variable = values == 0 ? Type.getReturnType(access.desc) : given[given.length - 1];
    Type[] coordinates = new Type[given.length - values];
    Arrays.fill(coordinates, Type.LONG_TYPE);
    coordinates[0] = REFERENCE;
    return BoxTypes.BOX_OF.get(variable) == null ? null : shape(variable, coordinates);
  }

  private static int valueCount(String mode) {
    if (mode.startsWith("compareAnd") || mode.startsWith("weakCompareAnd")) {
      return 2;
    }
    return mode.startsWith("set") || mode.startsWith("getAnd") ? 1 : 0;
  }

  private static @Nullable Type shape(@Nullable Type variable, Type... coordinates) {
    return variable == null ? null : Type.getMethodType(erase(variable), coordinates);
  }

  private static @Nullable Type component(@Nullable Type array) {
    return array == null || array.getSort() != Type.ARRAY
        ? null
        : Type.getType(array.getDescriptor().substring(1));
  }

  private static Type erase(Type type) {
    if (type.getSort() == Type.METHOD) {
      return Type.getMethodType(
          erase(type.getReturnType()),
          Arrays.stream(type.getArgumentTypes()).map(VarHandles::erase).toArray(Type[]::new));
    }
    return type.getSort() >= Type.ARRAY ? REFERENCE : type;
  }
}
