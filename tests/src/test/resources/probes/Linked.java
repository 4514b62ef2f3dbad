import com.sun.management.ThreadMXBean;
import java.lang.foreign.Arena;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.management.ManagementFactory;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.zip.CRC32;

/** Calls that JDK 25 links at run time. It prints the methods that allocate. */
public class Linked {
  record Pair(long number, String name) {}

  static final VarHandle POINTER = ValueLayout.ADDRESS.varHandle();
  static final VarHandle FIELD =
      MemoryLayout.structLayout(ValueLayout.JAVA_INT, ValueLayout.JAVA_INT.withName("y"))
          .varHandle(MemoryLayout.PathElement.groupElement("y"));
  static final VarHandle CELLS = MethodHandles.arrayElementVarHandle(long[].class);
  static final MemorySegment NODE = Arena.global().allocate(8, 8);
  static final AtomicReference<Object> LAST = new AtomicReference<>();
  static final CRC32 CRC = new CRC32();
  static final Pair PAIR = new Pair(1000, "a");
  static final Pair TWIN = new Pair(1000, "a");
  static long[] cells = {1000};
  static byte[] bytes = new byte[8];
  static long code = 300_000;
  static int number = 1000;
  static Long boxed = 300_000L;
  static Object kept = "text";
  static int result;

  static void hotAddress() {
    kept = (MemorySegment) POINTER.get(NODE, 0L);
  }

  static void hotField() {
    FIELD.set(NODE, 0L, 1000);
    result = (int) FIELD.get(NODE, 0L);
  }

  static void hotElement() {
    CELLS.getAndAdd(cells, 0, 1L);
    code = (long) CELLS.getVolatile(cells, 0);
  }

  static void hotBoxedElement() {
    kept = CELLS.get(cells, 0);
  }

  static void hotLongSwitch() {
    result = switch (code) { case 100_000L -> 1; default -> 0; };
  }

  static void hotLongLabel() {
    result = switch (boxed) { case 100_000L -> 1; default -> 0; };
  }

  static void hotIntPattern() {
    result = switch (number) { case byte small -> 1; case int large -> 0; };
  }

  static void hotTypeSwitch() {
    result = switch (kept) { case Integer i -> 1; case String s -> 2; default -> 0; };
  }

  static void hotRecord() {
    result = PAIR.equals(TWIN) ? PAIR.hashCode() : 0;
  }

  static void hotJdk() {
    LAST.compareAndSet(null, PAIR);
    CRC.update(bytes, 0, 8);
    result = (int) Math.sqrt(Math.sin(code));
  }

  public static void main(String[] arguments) {
    ThreadMXBean bean = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    Map<String, Runnable> methods =
        Map.of(
            "hotAddress", Linked::hotAddress,
            "hotField", Linked::hotField,
            "hotElement", Linked::hotElement,
            "hotBoxedElement", Linked::hotBoxedElement,
            "hotLongSwitch", Linked::hotLongSwitch,
            "hotLongLabel", Linked::hotLongLabel,
            "hotIntPattern", Linked::hotIntPattern,
            "hotTypeSwitch", Linked::hotTypeSwitch,
            "hotRecord", Linked::hotRecord,
            "hotJdk", Linked::hotJdk);
    new TreeMap<>(methods).forEach((name, method) -> {
      long least = Long.MAX_VALUE;
      for (int i = 0; i < 10; i++) {
        long before = bean.getCurrentThreadAllocatedBytes();
        method.run();
        least = Math.min(least, bean.getCurrentThreadAllocatedBytes() - before);
      }
      if (least > 0) {
        System.out.println(name);
      }
    });
  }
}
