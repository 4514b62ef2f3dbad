package dev.moat.verifier.heap;

import java.lang.ref.PhantomReference;
import java.lang.ref.Reference;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.stream.LongStream;

/**
 * Where a class keeps references.
 *
 * @param fields the offsets in an instance, inherited ones included
 * @param statics the offsets in the {@code Class} object
 * @param whole false if some are unknown, because the type of a field cannot be loaded
 * @param hub whether an instance leads to most of the heap, as a class loader does
 */
record ReferenceLayout(long[] fields, long[] statics, boolean whole, boolean hub) {
  private static final long[] NONE = {};
  private static final ClassValue<ReferenceLayout> LAYOUTS =
      new ClassValue<>() {
        @Override
        protected ReferenceLayout computeValue(Class<?> type) {
          return compute(type);
        }
      };

  static ReferenceLayout of(Class<?> type) {
    return LAYOUTS.get(type);
  }

  private static ReferenceLayout compute(Class<?> type) {
    ClassLoader agent = ReferenceLayout.class.getClassLoader();
    if (type.getClassLoader() == agent || type == agent.getClass()) {
      return new ReferenceLayout(NONE, NONE, true, false);
    }
    Class<?> superclass = type.getSuperclass();
    ReferenceLayout parent =
        superclass == null ? new ReferenceLayout(NONE, NONE, true, false) : of(superclass);
    boolean hub =
        parent.hub
            || type == Class.class
            || type == ClassLoader.class
            || type == Module.class
            || type == ThreadGroup.class;
    // The collector links references through their fields, and nobody can read a phantom one.
    LongStream inherited =
        type == PhantomReference.class ? LongStream.empty() : Arrays.stream(parent.fields);
    try {
      Field[] declared = Internals.fields(type);
      long[] fields = LongStream.concat(inherited, offsets(declared, false)).toArray();
      return new ReferenceLayout(fields, offsets(declared, true).toArray(), parent.whole, hub);
    } catch (VirtualMachineError e) {
      throw e;
    } catch (RuntimeException | Error e) {
      // A loader of the program may throw anything when it is asked for the type of a field.
      return new ReferenceLayout(parent.fields, NONE, false, hub);
    }
  }

  private static LongStream offsets(Field[] declared, boolean isStatic) {
    return Arrays.stream(declared)
        .filter(field -> Modifier.isStatic(field.getModifiers()) == isStatic)
        .filter(field -> !field.getType().isPrimitive())
        .filter(
            field ->
                field.getDeclaringClass() != Reference.class || field.getName().equals("referent"))
        .mapToLong(field -> Internals.offset(field, isStatic));
  }
}
