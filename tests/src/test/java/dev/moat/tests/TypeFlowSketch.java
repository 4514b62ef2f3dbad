package dev.moat.tests;

import dev.moat.api.MoatBuilder;
import java.io.IOException;
import java.nio.file.Path;

/** A program, and edits that change which classes reach its calls from afar. */
final class TypeFlowSketch {
  /** Most leave every summary as it was, so that only type flow can tell. */
  enum Edit {
    NONE,
    STORE,
    CALLER,
    NEW,
    FACTORY,
    CALL_FROM_ENTRY,
    ENTRY_OVERLOAD,
    ANNOTATION,
    CLASS_ANNOTATION,
    REFLECTIVE_WRITE,
    UNSAFE_WRITE,
    JOINED_TARGET
  }

  private static final String SOURCE =
      """
      package p;
      public class App {
        static Object kept;
        public interface Sink { void take(Object o); }
        static final class Quiet implements Sink { public void take(Object o) {} }
        static final class Keeper implements Sink { public void take(Object o) { kept = o; } }
        public interface Job { void run(Object o); }
        static final class Idle implements Job { public void run(Object o) {} }
        static final class Busy implements Job { public void run(Object o) { kept = o; } }
        abstract static class State { abstract void see(Object o); }
        static State states() {
          kept = new State[] {%s};
          return new State() { void see(Object o) { <<JOINED_TARGET?kept = o;>> } };
        }
        public static void main(String[] arguments) throws Exception {
          kept = new Job[] {new Idle(), <<NEW?new Busy()>>};
          Writer.write();
          Writer.reflect();
          <<CALL_FROM_ENTRY?Writer.late();>>
          Users.all(((Job[]) kept)[0]);
        }
        <<ENTRY_OVERLOAD?public static void main() { Writer.late(); }>>
      }

      @java.lang.annotation.Retention(java.lang.annotation.RetentionPolicy.RUNTIME) @interface Inject {}

      <<CLASS_ANNOTATION?@Inject>> class Fields {
        <<ANNOTATION?@Inject>> static App.Sink stored = new App.Quiet();
        static App.Sink passed;
        static App.Sink late = new App.Quiet();
        static App.Sink made;
        static final App.Sink CONSTANT = new App.Quiet();
        static void pass(App.Sink sink) { passed = sink; }
      }

      class Writer {
        static void write() {
          Fields.pass(new App.Quiet());
          <<STORE?Fields.stored = new App.Keeper();>>
          <<CALLER?Fields.pass(new App.Keeper());>>
          Fields.made = make();
        }
        static App.Sink make() { return new App.<<FACTORY?Keeper::Quiet>>(); }
        static void late() { Fields.late = new App.Keeper(); }
        static void reflect() throws Exception {
          <<REFLECTIVE_WRITE?Fields.class.getDeclaredField("stored").set(null, new App.Keeper());>>
          <<UNSAFE_WRITE?((sun.misc.Unsafe) App.kept).staticFieldOffset(Fields.class.getDeclaredField("CONSTANT")); App.kept = new App.Keeper();>>
        }
      }

      class Users {
        static void all(App.Job job) { stored(); passed(); late(); made(); constant(); job(job); joined(App.states()); }
        static void stored() { Fields.stored.take(new int[1]); }
        static void passed() { Fields.passed.take(new int[1]); }
        static void late() { Fields.late.take(new int[1]); }
        static void made() { Fields.made.take(new int[1]); }
        static void constant() { Fields.CONSTANT.take(new int[1]); }
        static void job(App.Job job) { job.run(new int[1]); }
        static void joined(App.State state) { state.see(new int[1]); }
      }
      """
          .formatted("new State() { void see(Object o) {} },".repeat(8));

  /** The JDK's own code for reflection is large, and beside the point. */
  private static final String MODELS =
      """
      method java.lang.Class#getDeclaredField
      method java.lang.reflect.Field#set
      method sun.misc.Unsafe#staticFieldOffset
      escape all by native
      """;

  private TypeFlowSketch() {}

  static MoatBuilder builder(Path classes) {
    return Fixtures.cold(classes).models("test", MODELS);
  }

  static Path compile(Edit edit, Path classes) throws IOException {
    return Fixtures.compile(classes, Sketch.resolve(SOURCE, edit.name()::equals));
  }
}
