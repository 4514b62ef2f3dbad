package dev.moat.ownership.findings;

import static java.util.Objects.requireNonNull;

import dev.moat.ipo.trace.TraceStep;
import dev.moat.local.code.CallSite;
import dev.moat.local.facts.FrameSlot;
import dev.moat.local.facts.Lifetimes;
import dev.moat.local.facts.MethodDetails;
import dev.moat.local.facts.ProgramPoint;
import dev.moat.local.state.AbstractObject;
import dev.moat.local.state.AbstractValue;
import dev.moat.local.state.EscapeState;
import dev.moat.program.flow.ObjectEffect;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;

/** Finds copies of arrays that need not be made. */
record NeedlessCopies(MethodDetails details, Lifetimes lifetimes) {
  List<OwnershipFinding> at(int at) {
    CallSite call = CallSite.of(details.code().instruction(at));
    AbstractValue copy = details.at(at).result();
    if (call == null || copy == null || !copies(call, details.at(at))) {
      return List.of();
    }
    AbstractValue source = details.at(at).frame().peek(call.depthOf(0));
    if (details.isUnique(at, new FrameSlot(true, call.depthOf(0)))
        && isWhole(call, details.at(at), source)
        && !ObjectEffect.IDENTITY.in(requireNonNull(source.onlyObject()).escape().effects())) {
      return finding(
          OwnershipFinding.Kind.COPY_COULD_BE_MOVE,
          at,
          "a move",
          List.of(step(at, "nothing else holds the original, and it is never used again")));
    }
    List<AbstractObject> made =
        Arrays.stream(copy.objects()).filter(AbstractObject::isObject).toList();
    if (made.isEmpty()
        || grows(call, details.at(at), source)
        || !made.stream()
            .allMatch(object -> object.isLocal() && isOnlyRead(object.escape(), at, source))) {
      return List.of();
    }
    List<TraceStep> ends =
        lifetimes.ends(made.stream().map(AbstractObject::escape).toList()).stream()
            .map(end -> step(end, "by here the copy is dead, and neither array has been written"))
            .toList();
    boolean fits = call.hasReceiver() || isWhole(call, details.at(at), source);
    return finding(
        OwnershipFinding.Kind.COPY_COULD_BE_VIEW,
        at,
        fits ? "a view" : "a view, if it ends within the original",
        ends);
  }

  private static boolean copies(CallSite call, ProgramPoint point) {
    MethodRef method = call.method();
    if (method.name().equals("clone") && call.hasReceiver()) {
      List<AbstractObject> receivers =
          Arrays.stream(point.frame().peek(call.depthOf(0)).objects())
              .filter(AbstractObject::isObject)
              .toList();
      return Types.isArray(method.owner())
          || (!receivers.isEmpty()
              && receivers.stream().allMatch(object -> Types.isArray(object.type())));
    }
    // The variants that take a class change the type of the array.
    return method.owner().equals("java/util/Arrays")
        && Set.of("copyOf", "copyOfRange").contains(method.name())
        && !method.descriptor().contains("Class;");
  }

  private boolean isWhole(CallSite call, ProgramPoint point, AbstractValue source) {
    if (call.hasReceiver()) {
      return true;
    }
    AbstractValue length = point.frame().peek(0);
    boolean fromStart =
        call.parameters().length == 2 || point.frame().peek(1).isSameAs(AbstractValue.ZERO);
    boolean ownLength =
        length.name() >= 0
            && details.code().instruction(length.name()).getOpcode() == Opcodes.ARRAYLENGTH
            && details.at(length.name()).frame().peek(0).isSameAs(source);
    return fromStart && (ownLength || length.isSameAs(lengthOf(source, point)));
  }

  private static boolean grows(CallSite call, ProgramPoint point, AbstractValue source) {
    AbstractValue end = call.hasReceiver() ? AbstractValue.ANY : point.frame().peek(0);
    return end.isConstant()
        && lengthOf(source, point).isConstant()
        && end.constant() > lengthOf(source, point).constant();
  }

  private static AbstractValue lengthOf(AbstractValue array, ProgramPoint point) {
    AbstractObject only = array.onlyObject();
    return only == null ? AbstractValue.ANY : point.heap().of(only).length();
  }

  private boolean isOnlyRead(EscapeState copy, int made, AbstractValue source) {
    return copy.routes() == 0
        && !ObjectEffect.IDENTITY.in(copy.effects())
        && !copy.is(EscapeState.Trait.COMPARED)
        && !copy.is(EscapeState.Trait.CARRIED)
        && lifetimes.alive(copy).stream()
            .noneMatch(
                at ->
                    at == made
                        || ObjectEffect.WRITE.in(details.at(at).effects(copy))
                        || mayWrite(at, source));
  }

  private boolean mayWrite(int at, AbstractValue array) {
    ProgramPoint point = details.at(at);
    boolean outside =
        point.writesOutside() && details.code().instruction(at).getOpcode() != Opcodes.PUTFIELD;
    return Arrays.stream(array.objects())
        .anyMatch(
            object ->
                object.isLocal()
                    ? ObjectEffect.WRITE.in(point.effects(object.escape()))
                        || (outside && object.escape().escapes())
                    : outside && object.isObject());
  }

  private List<OwnershipFinding> finding(
      OwnershipFinding.Kind kind, int at, String instead, List<TraceStep> why) {
    List<TraceStep> trace =
        Stream.concat(Stream.of(step(at, "copies an array")), why.stream()).toList();
    return List.of(
        new OwnershipFinding(kind, at, "a copy of an array could be " + instead, trace, List.of()));
  }

  private TraceStep step(int at, String text) {
    return new TraceStep(details.code().method(), at, text);
  }
}
