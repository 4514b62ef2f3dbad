package verify;

import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Code that is hard to instrument, or that a careless verifier would blame. */
public final class Awkward {
  static Object kept;

  static class Base {
    final long size;

    Base(Object seen, long size) {
      this.size = seen == null ? -size : size;
    }
  }

  /** Stores its outer object before the constructor that only borrows it runs. */
  final class Inner extends Base {
    Inner(boolean wide) {
      super(Awkward.this, new int[wide ? 2 : 1].length);
    }

    Object outer() {
      return Awkward.this;
    }
  }

  static final class Failing extends Base {
    Failing(int divisor) {
      super(new Object(), 1 / divisor);
    }
  }

  static final class Late {
    static final int[] FIRST = make(1);

    static void touch() {}
  }

  static int[] make(int length) {
    return new int[length];
  }

  static int[] makeAfterInitialising() {
    Late.touch();
    return make(2);
  }

  static int initialiserIsNotTheCall() {
    return makeAfterInitialising().length;
  }

  static int[] makeOrFail(boolean fail) {
    if (fail) {
      throw new IllegalStateException();
    }
    return make(3);
  }

  static int failedCallIsOver() {
    try {
      return makeOrFail(true).length;
    } catch (IllegalStateException e) {
      kept = makeOrFail(false);
      return 0;
    }
  }

  static int constantConcatenation(boolean flag, String empty) {
    return ("" + flag).length() + (empty + empty).length();
  }

  static Supplier<Object> constant() {
    return () -> null;
  }

  static void keepsTheSameConstant(Supplier<Object> unused, String text) {
    kept = List.of(constant(), "literal");
  }

  static double wideValues(long a, Object between, double b) {
    long[] longs = {a};
    return longs[0] + (between == null ? b : -b);
  }

  static synchronized int finallyAndLocks(Object lock) throws IOException {
    try (StringReader reader = new StringReader("x")) {
      synchronized (lock) {
        return reader.read();
      }
    } finally {
      kept = null;
    }
  }

  static long blankAcrossBranches(int count) {
    long sum = 0;
    for (int i = 0; i < count; i++) {
      sum += new Base(i % 2 == 0 ? null : "odd", switch (i) { case 0 -> 5; default -> i; }).size;
    }
    return sum;
  }

  static int overflows(int[] depth) {
    int[] scratch = {depth[0]++};
    synchronized (depth) {
      return make(1).length + overflows(depth) + scratch[0];
    }
  }

  static final ReferenceQueue<Object> QUEUE = new ReferenceQueue<>();

  /** The JVM registers it while the constructor of Object runs. */
  static final class Finalizable extends Base {
    Finalizable(Object seen) {
      super(seen, 1);
    }

    @Override
    @SuppressWarnings({"deprecation", "removal"})
    protected void finalize() {
      kept = null;
    }
  }

  /** The JVM puts it on the queue, and with it the value. */
  static final class Key extends WeakReference<Object> {
    final int[] value = new int[1];

    Key(Object referent) {
      super(referent, QUEUE);
    }
  }

  static void dropAndCollect() throws InterruptedException {
    kept = null;
    System.gc();
    Thread.sleep(50);
  }

  static void ignoresWhatIsEnqueued(Object unused) throws InterruptedException {
    dropAndCollect();
  }

  static void referencesAreEnqueued() throws InterruptedException {
    kept = new Object();
    ignoresWhatIsEnqueued(new Key(kept));
    kept = new Object();
    Key key = new Key(kept);
    ignoresWhatIsEnqueued(key.value);
    Reference.reachabilityFence(key);
  }

  public static final class Plugin {
    Late neverLoaded;
  }

  /** Defines the plugin, and fails when it is asked for the type of its field. */
  static final class ClosedLoader extends ClassLoader {
    ClosedLoader() {
      super(null);
    }

    Object plugin() throws Exception {
      try (InputStream in = Awkward.class.getResourceAsStream("Awkward$Plugin.class")) {
        byte[] bytes = in.readAllBytes();
        return defineClass(null, bytes, 0, bytes.length).getConstructor().newInstance();
      }
    }

    @Override
    protected Class<?> findClass(String name) {
      throw new IllegalStateException("closed");
    }
  }

  public static void main(String[] arguments) throws Exception {
    List<Object> seen = new ArrayList<>();
    new Finalizable(new Object());
    referencesAreEnqueued();
    seen.add(new Awkward().new Inner(true).size);
    try {
      seen.add(new Failing(0));
    } catch (ArithmeticException e) {
      seen.add(e.getStackTrace()[0]);
    }
    seen.add(initialiserIsNotTheCall());
    seen.add(failedCallIsOver());
    seen.add(constantConcatenation(true, ""));
    keepsTheSameConstant(constant(), "literal");
    seen.add(wideValues(1, null, 0.5));
    seen.add(finallyAndLocks(new Object()));
    seen.add(blankAcrossBranches(4));
    try {
      overflows(new int[1]);
    } catch (StackOverflowError e) {
      seen.add("overflow");
    }
    seen.add(ClassLoader.getSystemResource("org/objectweb/asm/ClassReader.class"));
    seen.add(Object.class.getModule().isOpen("java.lang", Awkward.class.getModule()));
    kept = new ClosedLoader().plugin();
    wideValues(1, new Object(), 0.5);
    System.out.println(seen);
  }
}
