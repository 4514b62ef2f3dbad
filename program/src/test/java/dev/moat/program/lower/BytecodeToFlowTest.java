package dev.moat.program.lower;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.moat.program.ManualPrograms;
import dev.moat.program.SourceProgram;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.flow.FlowCodec;
import dev.moat.program.flow.FlowText;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What lowering keeps of a method: the steps that move references. */
class BytecodeToFlowTest {
  private static final SourceProgram PROGRAM =
      SourceProgram.compile(
          ManualPrograms.SHOP
              + """
          class A {
            static int sum(int a, int b) { return a + b; }
            static Object either(boolean first, Object a, Object b) { return first ? a : b; }
            static Item move(Object[] from, Object[] to) { return (Item) (to[0] = from[1]); }
            static void pair(Object a, Object b) {}
            static void reassign(Object x) { pair(x = new Item(), x = new Box()); }
            static Object guarded(Runnable task) {
              try { task.run(); } catch (IllegalStateException e) { return e; }
              return Shop.last;
            }
            synchronized void locked() {}
          }
          """);

  private static String flow(String method) {
    return FlowText.of(PROGRAM.flow(method), PROGRAM.member(method));
  }

  @Test
  void keepsStoresAndForgetsBranches() {
    assertEquals(
        """
        v0 = new Box
        special Box.<init>(v0)
        v0.item = p0
        Shop.last = p0
        return v0
        effects on v0: write
        """,
        flow("Shop.wrap"));
  }

  @Test
  void passesValuesToCalls() {
    assertEquals(
        """
        v0 = new Item
        special Item.<init>(v0)
        v1 = static Shop.wrap(v0, _)
        v2 = v1.item
        """,
        flow("Shop.total"));
  }

  @Test
  void dropsPrimitives() {
    assertEquals("", flow("A.sum"));
  }

  @Test
  void mergesTheValuesThatReachOneUse() {
    assertEquals(
        """
        v0 = merge(p1, p2)
        return v0
        """,
        flow("A.either"));
  }

  @Test
  void takesAllElementsForOneField() {
    assertEquals(
        """
        v0 = p0[]
        p1[] = v0
        v1 = (Item) v0
        return v1
        effects on p1: write
        """,
        flow("A.move"));
  }

  @Test
  void keepsValueThatWaitsOnTheStackWhileItsLocalIsAssigned() {
    assertEquals(
        """
        v0 = new Item
        special Item.<init>(v0)
        v1 = new Box
        special Box.<init>(v1)
        static A.pair(v0, v1)
        """,
        flow("A.reassign"));
  }

  @Test
  void givesCallsTheirHandlers() {
    assertEquals(
        """
        virtual Runnable.run(p0) catch IllegalStateException v0
        v0 = shared
        return v0
        v1 = Shop.last
        return v1
        """,
        flow("A.guarded"));
  }

  @Test
  void notesTheMonitorOfSynchronizedMethod() {
    assertEquals(
        """
        effects on this: lock, identity
        """,
        flow("A.locked"));
  }

  @Test
  void flowsSurviveTheirCodec() {
    for (String method : List.of("Shop.wrap", "A.either", "A.move", "A.guarded", "A.locked")) {
      byte[] bytes = FlowCodec.write(PROGRAM.flow(method), new Encoder()).toBytes();
      assertEquals(
          flow(method), FlowText.of(FlowCodec.read(new Decoder(bytes)), PROGRAM.member(method)));
    }
  }
}
