package dev.moat.tests.types;

/** A program with one conditional site, one conditional capture and one unreachable site. */
public final class ConditionalProgram {
  public static final String SOURCE =
      """
      package a;
      public class B {
        public interface Sink { void take(Object it); int[] make(); }
        static final class Quiet implements Sink {
          public void take(Object it) {}
          public int[] make() { return new int[1]; }
        }
        private final Sink sink = new Quiet();
        void run() {
          sink.take(new long[1]);
        }
        int count() {
          return sink.make().length;
        }
        static int unused() {
          return new char[1].length;
        }
        public static void main(String[] arguments) {
          B b = new B();
          b.run();
          b.count();
        }
      }
      """;

  public static final String CONDITION =
      "the field a.B#sink holds only null or objects of the class a.B$Quiet (--trust fields assumes this, unless its class is annotated)";

  private ConditionalProgram() {}
}
