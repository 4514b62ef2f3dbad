import com.sun.management.ThreadMXBean;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.management.ManagementFactory;
import java.lang.ref.PhantomReference;
import java.lang.ref.WeakReference;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;

/** Calls the methods that its arguments name, and prints what became of each. */
public class Probes {
  static final ThreadMXBean BEAN = (ThreadMXBean) ManagementFactory.getThreadMXBean();
  static final Object LOCK = new Object();

  /** An offset of the elements of an array that is aligned for every type, whatever the header. */
  static final long OFFSET = 32;

  public static void main(String[] targets) throws Throwable {
    synchronized (LOCK) {
      for (String target : targets) {
        System.out.println(target + " " + probe(target));
      }
    }
  }

  static String probe(String target) throws Throwable {
    String[] parts = target.split("#|(?=\\()");
    Method method = null;
    for (Method declared : Class.forName(parts[0]).getDeclaredMethods()) {
      MethodType type = MethodType.methodType(declared.getReturnType(), declared.getParameterTypes());
      if (declared.getName().equals(parts[1]) && type.toMethodDescriptorString().equals(parts[2])) {
        method = declared;
      }
    }
    if (method == null) {
      return "absent";
    }
    List<?> arguments = arguments(method);
    if (arguments == null) {
      return "unprobed";
    }
    method.setAccessible(true);
    MethodHandle call =
        MethodHandles.insertArguments(MethodHandles.lookup().unreflect(method), 0, arguments.toArray())
            .asType(MethodType.methodType(void.class));
    for (int round = 0; round < 3; round++) {
      long before = BEAN.getCurrentThreadAllocatedBytes();
      for (int i = 0; i < 10; i++) {
        call.invokeExact();
      }
      if (BEAN.getCurrentThreadAllocatedBytes() == before) {
        return "free";
      }
    }
    return "allocates";
  }

  /** The receiver and the arguments; null if there is no probe. */
  static List<?> arguments(Method method) throws ReflectiveOperationException {
    String owner = method.getDeclaringClass().getSimpleName();
    if (owner.equals("Unsafe")) {
      List<?> rest = unsafeArguments(method);
      return rest == null ? null : with(unsafe(), rest);
    }
    return switch (owner + "#" + method.getName()) {
      case "Object#getClass", "Object#hashCode", "Object#notify", "Object#notifyAll",
          "Object#toString", "System#identityHashCode", "Thread#holdsLock" -> List.of(LOCK);
      case "Object#wait" -> List.of(LOCK, 1L);
      case "Class#isInstance", "Class#isAssignableFrom" -> List.of(List.class, ArrayList.class);
      case "Class#isInterface", "Class#isArray", "Class#isPrimitive", "Class#isHidden",
          "Class#getSuperclass", "Class#getModifiers" -> List.of(ArrayList.class);
      case "Runtime#availableProcessors" -> List.of(Runtime.getRuntime());
      case "System#nanoTime", "System#currentTimeMillis", "Thread#currentThread",
          "Thread#currentCarrierThread", "Thread#yield", "Thread#yield0", "StringUTF16#isBigEndian" -> List.of();
      case "Array#getLength" -> List.of(new int[300]);
      case "Reference#refersTo0" -> List.of(new WeakReference<>(LOCK), LOCK);
      case "PhantomReference#refersTo0" -> List.of(new PhantomReference<>(LOCK, null), LOCK);
      case "Float#floatToRawIntBits" -> List.of(1.5f);
      case "Float#intBitsToFloat" -> List.of(1000);
      case "Double#longBitsToDouble" -> List.of(1000L);
      // A huge angle takes the longest way.
      case "Double#doubleToRawLongBits", "StrictMath#sqrt", "Math#sin", "Math#cos", "Math#tan",
          "Math#log", "Math#log10" -> List.of(1e300);
      case "Math#exp" -> List.of(12.3);
      case "Math#pow" -> List.of(1.7, 12.3);
      case "CRC32#update", "Adler32#update" ->
          Modifier.isStatic(method.getModifiers()) ? List.of(1, 2) : null;
      case "CRC32#updateBytes", "CRC32#updateBytes0", "Adler32#updateBytes" ->
          List.of(1, new byte[5000], 0, 5000);
      case "CRC32#updateByteBuffer0", "Adler32#updateByteBuffer" -> List.of(1, memory(5000), 0, 5000);
      case "System#arraycopy" -> List.of(new Object[] {"a", "b"}, 0, new String[2], 0, 2);
      default -> null;
    };
  }

  static List<?> unsafeArguments(Method method) {
    Class<?>[] parameters = method.getParameterTypes();
    if (method.getName().matches("(get|put|compareAndSet|compareAndExchange)"
        + "(Boolean|Byte|Short|Char|Int|Long|Float|Double|Reference)(Volatile)?")
        && parameters[0] == Object.class) {
      Object array = Array.newInstance(parameters.length > 2 ? parameters[2] : method.getReturnType(), 64);
      List<Object> arguments = new ArrayList<>(List.of(array, OFFSET));
      while (arguments.size() < parameters.length) {
        arguments.add(Array.get(array, 0));
      }
      return arguments;
    }
    return switch (method.getName()) {
      case "copyMemory0" -> List.of(new long[16], OFFSET, new long[16], OFFSET, 16L);
      case "copySwapMemory0" -> List.of(new long[16], OFFSET, new long[16], OFFSET, 16L, 8L);
      case "setMemory0" -> List.of(new long[16], OFFSET, 16L, (byte) 1);
      case "loadFence", "storeFence", "fullFence" -> List.of();
      case "park" -> List.of(false, 1000L);
      case "unpark" -> List.of(Thread.currentThread());
      default -> null;
    };
  }

  static List<Object> with(Object first, List<?> rest) {
    List<Object> all = new ArrayList<>(rest);
    all.add(0, first);
    return all;
  }

  static Object unsafe() throws ReflectiveOperationException {
    Field field = Class.forName("jdk.internal.misc.Unsafe").getDeclaredField("theUnsafe");
    field.setAccessible(true);
    return field.get(null);
  }

  static Object memory(long bytes) throws ReflectiveOperationException {
    return unsafe().getClass().getMethod("allocateMemory", long.class).invoke(unsafe(), bytes);
  }
}
