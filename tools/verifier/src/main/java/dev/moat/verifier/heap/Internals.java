package dev.moat.verifier.heap;

import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Field;
import java.security.ProtectionDomain;
import org.jspecify.annotations.Nullable;

/**
 * The parts of the JDK that reflection hides. Reflection also would not do for statics: reading one
 * initialises its class. The agent opens {@code java.lang} and {@code jdk.internal.misc} to its own
 * loader, and not to the program's.
 */
public final class Internals {
  private static final MethodHandle GET =
      unsafe("getReference", Object.class, Object.class, long.class);
  private static final MethodHandle FIELD_OFFSET =
      unsafe("objectFieldOffset", long.class, Field.class);
  private static final MethodHandle STATIC_OFFSET =
      unsafe("staticFieldOffset", long.class, Field.class);
  private static final MethodHandle UNINITIALISED =
      unsafe("shouldBeInitialized", boolean.class, Class.class);
  private static final MethodHandle FIELDS = unfilteredFields();
  private static final MethodHandle ADD_HOOK =
      shutdown("add", int.class, boolean.class, Runnable.class);
  private static final MethodHandle HALT = shutdown("halt", int.class);

  /** The JDK runs ten slots in order. The program's hooks are in 1, and deleteOnExit is in 2. */
  private static final int LAST_SHUTDOWN_SLOT = 9;

  private Internals() {}

  /** Defines a class in the boot loader. */
  public static void defineInBootLoader(String name, byte[] bytes) {
    call(
        unsafe(
            "defineClass",
            Class.class,
            String.class,
            byte[].class,
            int.class,
            int.class,
            ClassLoader.class,
            ProtectionDomain.class),
        name,
        bytes,
        0,
        bytes.length,
        null,
        null);
  }

  /** Runs a task when the JVM shuts down, after all that the program has asked for. */
  public static void afterShutdownHooks(Runnable task) {
    call(ADD_HOOK, LAST_SHUTDOWN_SLOT, false, task);
  }

  /** Ends the JVM at once, even if the program has forbidden that to catch its own exits. */
  public static void halt(int status) {
    call(HALT, status);
  }

  /** Reads a field. HotSpot keeps the statics of a class in its {@code Class} object. */
  static @Nullable Object read(Object holder, long offset) {
    try {
      return (Object) GET.invokeExact(holder, offset);
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  static long offset(Field field, boolean isStatic) {
    return (Long) call(isStatic ? STATIC_OFFSET : FIELD_OFFSET, field);
  }

  static boolean isInitialised(Class<?> type) {
    try {
      return !(boolean) UNINITIALISED.invokeExact(type);
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  /** Every field that a class declares. This loads their types, and so may fail to link. */
  static Field[] fields(Class<?> type) {
    return (Field[]) call(FIELDS, type, false);
  }

  private static Object call(MethodHandle method, @Nullable Object... arguments) {
    try {
      return method.invokeWithArguments(arguments);
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  private static RuntimeException unchecked(Throwable thrown) {
    if (thrown instanceof Error error) {
      throw error;
    }
    return new IllegalStateException(thrown);
  }

  private static MethodHandle unsafe(String name, Class<?> result, Class<?>... parameters) {
    try {
      Class<?> type = Class.forName("jdk.internal.misc.Unsafe");
      return MethodHandles.lookup()
          .findVirtual(type, name, methodType(result, parameters))
          .bindTo(type.getMethod("getUnsafe").invoke(null));
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("this JVM lacks Unsafe." + name, e);
    }
  }

  private static MethodHandle shutdown(String name, Class<?>... parameters) {
    try {
      Class<?> type = Class.forName("java.lang.Shutdown");
      return MethodHandles.privateLookupIn(type, MethodHandles.lookup())
          .findStatic(type, name, methodType(void.class, parameters));
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("this JVM lacks Shutdown." + name, e);
    }
  }

  private static MethodHandle unfilteredFields() {
    try {
      return MethodHandles.privateLookupIn(Class.class, MethodHandles.lookup())
          .findVirtual(Class.class, "getDeclaredFields0", methodType(Field[].class, boolean.class));
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("this JVM lacks Class.getDeclaredFields0", e);
    }
  }
}
