package dev.moat.summaries;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.moat.program.classfile.Member;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.flow.CallId;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.flow.ObjectEffect;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.lang.reflect.Modifier;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A summary comes back from its codec as it went in. */
class StoredSummaryTest {
  private static final MethodRef WRAP = new MethodRef("A", "wrap", "(LBox;)LBox;");
  private static final FieldRef ITEM = new FieldRef("Box", "item", "Ljava/lang/Object;");
  private static final int PARAMETER = Summary.FIRST_NODE;
  private static final int LOADED = PARAMETER + 1;
  private static final int FRESH = PARAMETER + 2;

  private static long only(int node) {
    return 1L << node;
  }

  private static Summary stored(Summary summary) {
    return SummaryCodec.read(new Decoder(SummaryCodec.write(summary, new Encoder()).toBytes()));
  }

  @Test
  void keepsEveryPart() {
    List<Origin> origins = List.of(new Origin(WRAP, "Box", false, 0));
    Summary summary =
        new Summary(
            List.of(
                new Summary.Node(
                    Summary.Kind.PARAMETER, 0, "", List.of(), 0, ObjectEffect.WRITE.bit()),
                new Summary.Node(
                    Summary.Kind.DERIVED, 0, "", List.of(), EscapeRoute.THREAD.bit(), 0),
                new Summary.Node(Summary.Kind.FRESH, 0, "Box", origins, 0, 0)),
            List.of(new Summary.Edge(PARAMETER, ITEM, only(LOADED))),
            List.of(
                new Summary.Edge(FRESH, ITEM, only(LOADED) | only(EscapeRoute.STATIC.ordinal()))),
            List.of(
                new Summary.PendingCall(
                    new MethodRef("Box", "open", "()V"),
                    List.of(only(PARAMETER)),
                    0,
                    List.of(new Summary.Catch(Types.THROWABLE, 0)),
                    List.of(new CallId(new MethodRef("User", "use", "()V"), "open", 1)))),
            only(FRESH),
            only(PARAMETER),
            null);

    assertEquals(summary, stored(summary));
    assertEquals(
        """
        effects on p0: write
        escape n0 by thread
        n1 = new Box
        n0 = p0.item
        n1.item = <static> | n0
        pending Box.open(p0) catch Throwable _
        return n1
        throw p0
        """,
        SummaryText.of(stored(summary), new Member(WRAP, Modifier.STATIC)));
  }

  @Test
  void keepsTheEmptyAndTheUnknownSummary() {
    assertEquals(Summary.EMPTY, stored(Summary.EMPTY));
    assertEquals(Summary.unknown(EscapeRoute.NATIVE), stored(Summary.unknown(EscapeRoute.NATIVE)));
  }
}
