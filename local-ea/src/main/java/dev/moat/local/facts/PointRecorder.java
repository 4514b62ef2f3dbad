package dev.moat.local.facts;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.Targets;
import dev.moat.local.interpreter.InterpreterListener;
import dev.moat.local.state.AbstractFrame;
import dev.moat.local.state.AbstractHeap;
import dev.moat.local.state.AbstractObject;
import dev.moat.local.state.AbstractValue;
import dev.moat.local.state.AddressNeed;
import dev.moat.program.flow.EscapeRoute;
import java.util.LinkedHashSet;
import org.jspecify.annotations.Nullable;

/** Records a {@link ProgramPoint} for each instruction that the interpreter visits. */
public final class PointRecorder implements InterpreterListener {
  final @Nullable ProgramPoint[] points;

  public PointRecorder(int instructions) {
    this.points = new ProgramPoint[instructions];
  }

  @Override
  public void before(int at, AbstractFrame frame, AbstractHeap heap) {
    ProgramPoint point = points[at];
    if (point == null) {
      points[at] = new ProgramPoint(new AbstractFrame(frame), heap);
    } else {
      point.frame = new AbstractFrame(frame);
      point.heap = heap;
      point.result = null;
      point.surelyLeaving.clear();
    }
  }

  @Override
  public void edge(int from, int to, boolean exceptional) {
    (exceptional ? at(from).handlers : at(from).next).add(to);
  }

  @Override
  public void exit(int at) {
    at(at).exit = true;
  }

  @Override
  public void result(int at, AbstractValue value) {
    at(at).result = value;
  }

  @Override
  public void reachingStore(int at, int store) {
    at(at).store = store;
  }

  @Override
  public void calls(int at, Targets targets) {
    at(at).targets.addAll(targets.contexts());
    at(at).runsUnknownCode |= !targets.known();
  }

  @Override
  public void effects(int at, AbstractObject object, int effects) {
    at(at).effects.merge(object.escape(), effects, (a, b) -> a | b);
  }

  @Override
  public void addresses(int at, AbstractObject object, AddressNeed need) {
    at(at).addressed.computeIfAbsent(object.escape(), key -> new LinkedHashSet<>(2)).add(need);
  }

  @Override
  public void writesOutside(int at) {
    at(at).writesOutside = true;
  }

  @Override
  public void keeps(int at, AbstractObject object) {
    at(at).kept.add(object);
  }

  @Override
  public void leaves(int at, AbstractObject object, EscapeRoute route, boolean surely) {
    keeps(at, object);
    at(at).routes.merge(object.escape(), route.bit(), (a, b) -> a | b);
    if (surely) {
      at(at).surelyLeaving.add(object.escape());
    }
  }

  private ProgramPoint at(int ordinal) {
    return requireNonNull(points[ordinal]);
  }
}
