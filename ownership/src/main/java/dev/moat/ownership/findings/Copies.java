package dev.moat.ownership.findings;

import static java.util.Objects.requireNonNull;

import dev.moat.ipo.trace.Hop;
import dev.moat.local.code.CallSite;
import dev.moat.local.facts.Details;
import dev.moat.local.facts.Lifetimes;
import dev.moat.local.facts.Moment;
import dev.moat.local.facts.Place;
import dev.moat.local.state.Fate;
import dev.moat.local.state.Thing;
import dev.moat.local.state.Value;
import dev.moat.program.flow.Touch;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;

/** Finds copies of arrays that need not be made. */
record Copies(Details details, Lifetimes lifetimes) {
  List<Remark> at(int at) {
    CallSite call = CallSite.of(details.code().instruction(at));
    Value copy = details.at(at).result();
    if (call == null || copy == null || !copies(call, details.at(at))) {
      return List.of();
    }
    Value source = details.at(at).frame().peek(call.depthOf(0));
    if (details.isUnique(at, new Place(true, call.depthOf(0)))
        && isWhole(call, details.at(at), source)
        && !Touch.IDENTITY.in(requireNonNull(source.onlyObject()).fate().touches())) {
      return remark(
          Remark.Kind.COPY_COULD_BE_MOVE,
          at,
          "a move",
          List.of(hop(at, "nothing else holds the original, and it is never used again")));
    }
    List<Thing> made = Arrays.stream(copy.things()).filter(Thing::isObject).toList();
    if (made.isEmpty()
        || grows(call, details.at(at), source)
        || !made.stream()
            .allMatch(thing -> thing.isLocal() && isOnlyRead(thing.fate(), at, source))) {
      return List.of();
    }
    List<Hop> ends =
        lifetimes.ends(made.stream().map(Thing::fate).toList()).stream()
            .map(end -> hop(end, "by here the copy is dead, and neither array has been written"))
            .toList();
    boolean fits = call.hasReceiver() || isWhole(call, details.at(at), source);
    return remark(
        Remark.Kind.COPY_COULD_BE_VIEW,
        at,
        fits ? "a view" : "a view, if it ends within the original",
        ends);
  }

  private static boolean copies(CallSite call, Moment moment) {
    MethodRef method = call.method();
    if (method.name().equals("clone") && call.hasReceiver()) {
      List<Thing> receivers =
          Arrays.stream(moment.frame().peek(call.depthOf(0)).things())
              .filter(Thing::isObject)
              .toList();
      return Types.isArray(method.owner())
          || (!receivers.isEmpty()
              && receivers.stream().allMatch(thing -> Types.isArray(thing.type())));
    }
    // The variants that take a class change the type of the array.
    return method.owner().equals("java/util/Arrays")
        && Set.of("copyOf", "copyOfRange").contains(method.name())
        && !method.descriptor().contains("Class;");
  }

  private boolean isWhole(CallSite call, Moment moment, Value source) {
    if (call.hasReceiver()) {
      return true;
    }
    Value length = moment.frame().peek(0);
    boolean fromStart =
        call.parameters().length == 2 || moment.frame().peek(1).isSameAs(Value.ZERO);
    boolean ownLength =
        length.name() >= 0
            && details.code().instruction(length.name()).getOpcode() == Opcodes.ARRAYLENGTH
            && details.at(length.name()).frame().peek(0).isSameAs(source);
    return fromStart && (ownLength || length.isSameAs(lengthOf(source, moment)));
  }

  private static boolean grows(CallSite call, Moment moment, Value source) {
    Value end = call.hasReceiver() ? Value.ANY : moment.frame().peek(0);
    return end.isConstant()
        && lengthOf(source, moment).isConstant()
        && end.constant() > lengthOf(source, moment).constant();
  }

  private static Value lengthOf(Value array, Moment moment) {
    Thing only = array.onlyObject();
    return only == null ? Value.ANY : moment.heap().of(only).length();
  }

  private boolean isOnlyRead(Fate copy, int made, Value source) {
    return copy.routes() == 0
        && !Touch.IDENTITY.in(copy.touches())
        && !copy.is(Fate.Trait.COMPARED)
        && !copy.is(Fate.Trait.CARRIED)
        && lifetimes.alive(copy).stream()
            .noneMatch(
                at ->
                    at == made
                        || Touch.WRITE.in(details.at(at).touches(copy))
                        || mayWrite(at, source));
  }

  private boolean mayWrite(int at, Value array) {
    Moment moment = details.at(at);
    boolean outside =
        moment.writesOutside() && details.code().instruction(at).getOpcode() != Opcodes.PUTFIELD;
    return Arrays.stream(array.things())
        .anyMatch(
            thing ->
                thing.isLocal()
                    ? Touch.WRITE.in(moment.touches(thing.fate()))
                        || (outside && thing.fate().getsOut())
                    : outside && thing.isObject());
  }

  private List<Remark> remark(Remark.Kind kind, int at, String instead, List<Hop> why) {
    List<Hop> trace = Stream.concat(Stream.of(hop(at, "copies an array")), why.stream()).toList();
    return List.of(
        new Remark(kind, at, "a copy of an array could be " + instead, trace, List.of()));
  }

  private Hop hop(int at, String text) {
    return new Hop(details.code().method(), at, text);
  }
}
