package dev.moat.ownership;

import dev.moat.ipo.Engine;
import dev.moat.local.code.CallSite;
import dev.moat.local.facts.FrameSlot;
import dev.moat.local.facts.MethodDetails;
import dev.moat.local.facts.ProgramPoint;
import dev.moat.local.state.AbstractHeap;
import dev.moat.local.state.AbstractValue;
import java.util.Arrays;
import java.util.SortedMap;
import java.util.TreeMap;

/** Tells how each argument of a call is passed. */
public record ArgumentPassing(Engine engine, MethodDetails details) {
  /** How an argument is passed. */
  public enum Mode {
    /** The call leaves no new reference to it. */
    BORROW,
    /** The call may keep it, and the caller had the only reference and is done with it. */
    MOVE,
    SHARE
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
    ProgramPoint point = details.point(at);
    if (point == null) {
      return Mode.SHARE;
    }
    AbstractValue value = point.frame().peek(call.depthOf(position));
    if (isLeftAlone(point, value)
        || (isBorrowed(point, position, false) && !isKeptByAlias(point, call, position))) {
      return Mode.BORROW;
    }
    return details.isUnique(at, new FrameSlot(true, call.depthOf(position)))
        ? Mode.MOVE
        : Mode.SHARE;
  }

  /** The local pass sees every reference to an object that has not escaped, whatever aliases it. */
  private static boolean isLeftAlone(ProgramPoint point, AbstractValue value) {
    return Arrays.stream(value.objects())
        .noneMatch(
            object -> point.heap().hasEscaped(object) || (object.isLocal() && point.keeps(object)));
  }

  /** Whether every target leaves a parameter, or all that is loaded from it, in its frame. */
  private boolean isBorrowed(ProgramPoint point, int position, boolean contents) {
    return !point.runsUnknownCode()
        && !point.targets().isEmpty()
        && point.targets().stream()
            .allMatch(
                target ->
                    engine.bottomUp(target.method()).parameters().stream()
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
  private boolean isKeptByAlias(ProgramPoint point, CallSite call, int position) {
    AbstractValue value = point.frame().peek(call.depthOf(position));
    for (int other = 0; other < call.parameters().length; other++) {
      AbstractValue alias = point.frame().peek(call.depthOf(other));
      if (!call.isReference(other)) {
        continue;
      }
      if (other != position
          && !isBorrowed(point, other, false)
          && maybeCopies(value, alias, point.heap())) {
        return true;
      }
      if (!isBorrowed(point, other, true) && mayHold(alias, value, point.heap())) {
        return true;
      }
    }
    return false;
  }

  private boolean mayHold(AbstractValue holder, AbstractValue value, AbstractHeap heap) {
    boolean outside = Arrays.stream(holder.objects()).anyMatch(heap::hasEscaped);
    return (outside
            && (isStoredOutside(value)
                || Arrays.stream(value.objects())
                    .anyMatch(object -> object.isLocal() && heap.hasEscaped(object))))
        || heap.reach(holder).stream()
            .flatMap(object -> Arrays.stream(heap.of(object).slots()))
            .anyMatch(slot -> maybeCopies(value, slot.value(), heap));
  }

  /**
   * Whether the method may itself put a value from outside into an object, or have read it from
   * one.
   */
  private boolean isStoredOutside(AbstractValue value) {
    return value.name() >= AbstractValue.UNNAMED
        || details.bottomUp().parameters().stream()
            .anyMatch(
                parameter ->
                    AbstractValue.nameOfParameter(parameter.position()) == value.name()
                        && parameter.routes() != 0);
  }

  /**
   * Two parameters are separate references: if they alias, that is for the method's own caller to
   * see.
   */
  private static boolean maybeCopies(AbstractValue first, AbstractValue second, AbstractHeap heap) {
    boolean separate =
        first.name() < AbstractValue.UNNAMED
            && second.name() < AbstractValue.UNNAMED
            && first.name() != second.name();
    return !separate && heap.mayAlias(first, second);
  }
}
