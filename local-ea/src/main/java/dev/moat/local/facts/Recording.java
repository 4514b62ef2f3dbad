package dev.moat.local.facts;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.Targets;
import dev.moat.local.run.Observer;
import dev.moat.local.state.Frame;
import dev.moat.local.state.Heap;
import dev.moat.local.state.Thing;
import dev.moat.local.state.Value;
import dev.moat.program.flow.Route;
import org.jspecify.annotations.Nullable;

/** Writes down a moment for each instruction that a run visits. */
public final class Recording implements Observer {
  final @Nullable Moment[] moments;

  public Recording(int instructions) {
    this.moments = new Moment[instructions];
  }

  @Override
  public void before(int at, Frame frame, Heap heap) {
    Moment moment = moments[at];
    if (moment == null) {
      moments[at] = new Moment(new Frame(frame), heap);
    } else {
      moment.frame = new Frame(frame);
      moment.heap = heap;
      moment.result = null;
      moment.surelyLeaving.clear();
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
  public void result(int at, Value value) {
    at(at).result = value;
  }

  @Override
  public void sees(int at, int store) {
    at(at).store = store;
  }

  @Override
  public void calls(int at, Targets targets) {
    at(at).targets.addAll(targets.units());
    at(at).runsUnknownCode |= !targets.known();
  }

  @Override
  public void touches(int at, Thing thing, int touches) {
    at(at).touches.merge(thing.fate(), touches, (a, b) -> a | b);
  }

  @Override
  public void writesOutside(int at) {
    at(at).writesOutside = true;
  }

  @Override
  public void keeps(int at, Thing thing) {
    at(at).kept.add(thing);
  }

  @Override
  public void leaves(int at, Thing thing, Route route, boolean surely) {
    at(at).routes.merge(thing.fate(), route.bit(), (a, b) -> a | b);
    if (surely) {
      at(at).surelyLeaving.add(thing.fate());
    }
  }

  private Moment at(int ordinal) {
    return requireNonNull(moments[ordinal]);
  }
}
