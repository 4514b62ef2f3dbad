package dev.moat.ipo.query;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.moat.callgraph.MethodContext;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.flow.CallId;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** A cache entry stores its queries in order to ask them again. */
class StoredQueryTest {
  private static final MethodRef TAKE = new MethodRef("a/Sink", "take", "(Ljava/lang/Object;)V");
  private static final FieldRef LAST = new FieldRef("a/Shop", "last", "La/Item;");

  private static final List<Query<?>> SAMPLES =
      List.of(
          new IsSubtype("a/Bin", "a/Sink"),
          new TargetsByTypeFlow(
              new MethodRef("Box", "open", "()V"),
              List.of(new CallId(new MethodRef("User", "use", "()V"), "open", 1)),
              new FieldRef("User", "box", "LBox;"),
              TargetsByTypeFlow.Allowance.FIELDS),
          new IsExactType("a/Bin"),
          new CauseOfDoubt(CauseOfDoubt.Stage.DISPATCH, "a/Sink", TAKE),
          new TargetsOnClass("a/Bin", TAKE),
          new TargetsOnType("a/Sink", TAKE),
          new SummaryOf(new MethodContext(TAKE, "a/Bin")),
          new BodyOf(MethodContext.of(TAKE)),
          new DeclaredField(LAST),
          new ClassInField(LAST));

  @Test
  void everyKindHasSample() {
    assertEquals(
        Set.of(Query.class.getPermittedSubclasses()),
        SAMPLES.stream().map(Object::getClass).collect(Collectors.toSet()));
  }

  @Test
  void everyKindSurvivesItsCodec() {
    Encoder out = new Encoder();
    SAMPLES.forEach(query -> QueryCodec.write(query, out));

    Decoder in = new Decoder(out.toBytes());
    SAMPLES.forEach(query -> assertEquals(query, QueryCodec.read(in)));
  }
}
