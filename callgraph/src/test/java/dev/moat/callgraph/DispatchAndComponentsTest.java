package dev.moat.callgraph;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.program.Program;
import dev.moat.program.SourceProgram;
import dev.moat.program.classfile.Member;
import dev.moat.program.flow.Flow;
import dev.moat.program.lower.Lowering;
import dev.moat.program.symbol.MethodRef;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** What a call may reach, and which methods are solved together. */
class DispatchAndComponentsTest {
  private static final SourceProgram PROGRAM =
      SourceProgram.compile(
          """
          public interface Shape { void draw(Object canvas); }
          class Circle implements Shape { public void draw(Object canvas) {} }
          class Square implements Shape { public void draw(Object canvas) {} }

          class A {
            static void any(Shape shape, Object canvas) { shape.draw(canvas); }
            static void circle(Object canvas) { Shape shape = new Circle(); shape.draw(canvas); }
            static void ping(Object ball) { pong(ball); }
            static void pong(Object ball) { ping(ball); circle(ball); }
          }
          """);

  /** Every method is its own code: there are no models. */
  private static final class PlainBodies implements BodySource {
    @Override
    public Member member(MethodContext context) {
      return PROGRAM.program().declaration(context.method());
    }

    @Override
    public Flow flow(MethodContext context) {
      return code(context.method());
    }

    @Override
    public Flow code(MethodRef method) {
      return Lowering.lower(PROGRAM.program().find(method.owner()).code(method));
    }

    @Override
    public boolean isModelled(MethodRef method) {
      return false;
    }

    @Override
    public boolean givesAllAway(MethodRef method) {
      return false;
    }
  }

  private static Dispatcher dispatcher(boolean closedWorld) {
    Program program = PROGRAM.program();
    UnseenCode unseen =
        new UnseenCode(
            program,
            new UnseenCode.Assumptions(closedWorld, false, false, Set.of(), GivenReceivers.NONE));
    return new Dispatcher(program.hierarchy(), unseen, new PlainBodies());
  }

  private static Component componentOf(String method) {
    CallGraph graph =
        new CallGraph(PROGRAM.program().hierarchy(), dispatcher(true), new PlainBodies());
    return graph.componentOf(MethodContext.of(PROGRAM.method(method)));
  }

  private static List<String> names(List<MethodContext> contexts) {
    return contexts.stream().map(context -> context.method().shortName()).toList();
  }

  @Test
  void exactClassHasOneTarget() {
    Targets targets = dispatcher(false).onClass("Circle", PROGRAM.method("Shape.draw"));
    assertEquals(List.of("Circle.draw"), names(targets.contexts()));
  }

  @Test
  void closedWorldKnowsEveryImplementation() {
    Targets targets = dispatcher(true).onType("Shape", PROGRAM.method("Shape.draw"));
    assertTrue(targets.known());
    assertEquals(List.of("Circle.draw", "Square.draw"), names(targets.contexts()));
  }

  @Test
  void openWorldAllowsForUnseenImplementations() {
    assertEquals(Targets.UNKNOWN, dispatcher(false).onType("Shape", PROGRAM.method("Shape.draw")));
  }

  @Test
  void virtualCallIsLinkedOnlyIfTheFlowShowsItsTarget() {
    assertTrue(names(componentOf("A.circle").callees()).contains("Circle.draw"));
    assertEquals(List.of(), componentOf("A.any").callees());
  }

  @Test
  void methodsThatCallEachOtherAreOneComponent() {
    Component cycle = componentOf("A.ping");
    assertTrue(cycle.isRecursive());
    assertEquals(
        List.of("A.ping", "A.pong"),
        names(cycle.members().stream().map(LinkedBody::context).toList()));
    assertEquals(List.of("A.circle"), names(cycle.callees()));
    assertFalse(componentOf("A.circle").isRecursive());
  }
}
