package dev.moat.ownership;

import dev.moat.ipo.Engine;
import dev.moat.local.code.CallSite;
import dev.moat.local.facts.Details;
import dev.moat.local.facts.Moment;
import dev.moat.local.facts.Place;
import dev.moat.local.state.Heap;
import dev.moat.local.state.Value;
import java.util.Arrays;
import java.util.SortedMap;
import java.util.TreeMap;

/** Tells how each argument of a call is passed. */
public final class Arguments {
  private final Engine engine;
  private final Details details;

  /** How an argument is passed. */
  public enum Mode {
    /** The call leaves no new reference to it. */
    BORROW,
    /** The call may keep it, and the caller had the only reference and is done with it. */
    MOVE,
    SHARE
  }

  public Arguments(Engine engine, Details details) {
    this.engine = engine;
    this.details = details;
  }

  /**
   * The mode of each reference argument by its position, counting the receiver. Empty if it is no
   * call.
   */
  public SortedMap<Integer, Mode> of(int at) {
    SortedMap<Integer, Mode> modes = new TreeMap<>();
    CallSite call = CallSite.of(details.code().instruction(at));
    for (int position = 0; call != null && position < call.parameters().length; position++) {
      if (call.isReference(position)) {
        modes.put(position, mode(at, call, position));
      }
    }
    return modes;
  }

  private Mode mode(int at, CallSite call, int position) {
    Moment moment = details.moment(at);
    if (moment == null) {
      return Mode.SHARE;
    }
    Value value = moment.frame().peek(call.depthOf(position));
    if (isLeftAlone(moment, value)
        || (isBorrowed(moment, position, false) && !isKeptByAlias(moment, call, position))) {
      return Mode.BORROW;
    }
    return details.isUnique(at, new Place(true, call.depthOf(position))) ? Mode.MOVE : Mode.SHARE;
  }

  /** The local pass sees every reference to an object that has not got out, whatever aliases it. */
  private static boolean isLeftAlone(Moment moment, Value value) {
    return Arrays.stream(value.things())
        .noneMatch(thing -> moment.heap().isOut(thing) || (thing.isLocal() && moment.keeps(thing)));
  }

  /** Whether every target leaves a parameter, or all that is loaded from it, in its frame. */
  private boolean isBorrowed(Moment moment, int position, boolean contents) {
    return !moment.runsUnknownCode()
        && !moment.targets().isEmpty()
        && moment.targets().stream()
            .allMatch(
                target ->
                    engine.findings(target.method()).parameters().stream()
                        .anyMatch(
                            parameter ->
                                parameter.position() == position
                                    && (contents ? parameter.contentRoutes() : parameter.routes())
                                        == 0));
  }

  /**
   * A summary speaks of one reference, and the call may be given others.
   *
   * <pre>{@code
   * readFirstKeepSecond(x, x);
   * box.first = x; readFirstKeepContents(x, box);
   * }</pre>
   */
  private boolean isKeptByAlias(Moment moment, CallSite call, int position) {
    Value value = moment.frame().peek(call.depthOf(position));
    for (int other = 0; other < call.parameters().length; other++) {
      Value alias = moment.frame().peek(call.depthOf(other));
      if (!call.isReference(other)) {
        continue;
      }
      if (other != position
          && !isBorrowed(moment, other, false)
          && maybeCopies(value, alias, moment.heap())) {
        return true;
      }
      if (!isBorrowed(moment, other, true) && mayHold(alias, value, moment.heap())) {
        return true;
      }
    }
    return false;
  }

  private boolean mayHold(Value holder, Value value, Heap heap) {
    boolean outside = Arrays.stream(holder.things()).anyMatch(heap::isOut);
    return (outside
            && (isStoredOutside(value)
                || Arrays.stream(value.things())
                    .anyMatch(thing -> thing.isLocal() && heap.isOut(thing))))
        || heap.reach(holder).stream()
            .flatMap(thing -> Arrays.stream(heap.of(thing).slots()))
            .anyMatch(slot -> maybeCopies(value, slot.value(), heap));
  }

  /**
   * Whether the method may itself put a value from outside into an object, or have read it from
   * one.
   */
  private boolean isStoredOutside(Value value) {
    return value.name() >= Value.UNNAMED
        || details.findings().parameters().stream()
            .anyMatch(
                parameter ->
                    Value.nameOfParameter(parameter.position()) == value.name()
                        && parameter.routes() != 0);
  }

  /**
   * Two parameters are separate references: if they alias, that is for the method's own caller to
   * see.
   */
  private static boolean maybeCopies(Value first, Value second, Heap heap) {
    boolean separate =
        first.name() < Value.UNNAMED
            && second.name() < Value.UNNAMED
            && first.name() != second.name();
    return !separate && heap.mayAlias(first, second);
  }
}
