package dev.moat.ownership;

import dev.moat.callgraph.MethodContext;
import dev.moat.ipo.Engine;
import dev.moat.ipo.extract.BottomUpVerdicts;
import dev.moat.local.code.CallSite;
import dev.moat.local.facts.FrameSlot;
import dev.moat.local.facts.MethodDetails;
import dev.moat.local.facts.ProgramPoint;
import dev.moat.local.facts.ResolvedCall;
import dev.moat.local.state.AbstractHeap;
import dev.moat.local.state.AbstractValue;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Tells how each argument of a call is passed. That is about the references which the call is
 * given: of one that it finds elsewhere, as in a static field, this says nothing.
 *
 * @param separateParameters whether each parameter of the calling method counts as the only way to
 *     its object. That serves for counting references, since each alias has a count of its own
 */
public record ArgumentPassing(Engine engine, MethodDetails details, boolean separateParameters) {
  public ArgumentPassing(Engine engine, MethodDetails details) {
    this(engine, details, false);
  }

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

  /**
   * A way in which a call may keep an argument.
   *
   * @param target null if it is unknown code, or the instruction runs none
   * @param position the parameter by which the target gets the argument
   * @param held whether the argument lies inside that parameter
   */
  public record Keeper(@Nullable MethodRef target, int position, boolean held, int routes) {}

  /** All the ways in which a call may keep an argument, aliases included. None if it borrows it. */
  public List<Keeper> keepers(int at, CallSite call, int position) {
    ProgramPoint point = details.point(at);
    if (point == null) {
      return List.of(new Keeper(null, position, false, EscapeRoute.LIMIT.bit()));
    }
    List<Keeper> keepers = new ArrayList<>();
    if (!isLeftAlone(point, point.frame().peek(call.depthOf(position)))) {
      addKeepers(at, position, false, keepers);
      addAliases(at, call, position, keepers);
    }
    return keepers;
  }

  private Mode mode(int at, CallSite call, int position) {
    if (keepers(at, call, position).isEmpty()) {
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

  /** Adds the targets that let a parameter, or something loaded from it, out of their frame. */
  private void addKeepers(int at, int position, boolean held, List<Keeper> keepers) {
    ProgramPoint point = details.at(at);
    if (ResolvedCall.onlyMakesObject(details, at)) {
      keepers.add(new Keeper(null, position, held, EscapeRoute.RETURN.bit()));
    } else if (point.runsUnknownCode() || point.targets().isEmpty()) {
      keepers.add(new Keeper(null, position, held, EscapeRoute.UNKNOWN_CALL.bit()));
    }
    for (MethodContext target : point.targets()) {
      BottomUpVerdicts verdicts = engine.bottomUp(target.method());
      int routes =
          verdicts.parameters().stream()
              .filter(parameter -> parameter.position() == position)
              .map(parameter -> held ? parameter.contentRoutes() : parameter.routes())
              .findFirst()
              .orElse(
                  Objects.requireNonNullElse(verdicts.unknown(), EscapeRoute.UNKNOWN_CALL).bit());
      if (routes != 0) {
        keepers.add(new Keeper(target.method(), position, held, routes));
      }
    }
  }

  /**
   * A summary speaks of one reference, and the call may be given others.
   *
   * <pre>{@code
   * readFirstKeepSecond(x, x);
   * box.first = x; readFirstKeepContents(x, box);
   * }</pre>
   */
  private void addAliases(int at, CallSite call, int position, List<Keeper> keepers) {
    ProgramPoint point = details.at(at);
    AbstractValue value = point.frame().peek(call.depthOf(position));
    for (int other = 0; other < call.parameters().length; other++) {
      AbstractValue alias = point.frame().peek(call.depthOf(other));
      if (call.isReference(other) && other != position && maybeCopies(value, alias, point.heap())) {
        addKeepers(at, other, false, keepers);
      }
      if (call.isReference(other) && mayHold(alias, value, point.heap())) {
        addKeepers(at, other, true, keepers);
      }
    }
  }

  private boolean mayHold(AbstractValue holder, AbstractValue value, AbstractHeap heap) {
    boolean outside = Arrays.stream(holder.objects()).anyMatch(heap::hasEscaped);
    boolean mayLieOutside =
        separateParameters
            ? isStoredOutside(value)
                || Arrays.stream(value.objects())
                    .anyMatch(object -> object.isLocal() && heap.hasEscaped(object))
            : Arrays.stream(value.objects()).anyMatch(heap::hasEscaped);
    return (outside && mayLieOutside)
        || heap.reach(holder).stream()
            .flatMap(object -> Arrays.stream(heap.of(object).slots()))
            .anyMatch(
                slot ->
                    maybeCopies(value, slot.value(), heap)
                        || (!separateParameters
                            && mayLieOutside
                            && Arrays.stream(slot.value().objects()).anyMatch(heap::hasEscaped)));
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

  private boolean maybeCopies(AbstractValue first, AbstractValue second, AbstractHeap heap) {
    boolean separate =
        separateParameters
            && first.name() < AbstractValue.UNNAMED
            && second.name() < AbstractValue.UNNAMED
            && first.name() != second.name();
    return !separate && heap.mayAlias(first, second);
  }
}
