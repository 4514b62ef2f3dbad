package dev.moat.local.facts;

import dev.moat.callgraph.Link;
import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.MethodContext;
import dev.moat.callgraph.Targets;
import dev.moat.callgraph.types.ClassSet;
import dev.moat.callgraph.types.TypeCondition;
import dev.moat.callgraph.types.Typing;
import dev.moat.ipo.CallTargets;
import dev.moat.ipo.Engine;
import dev.moat.local.code.CallSite;
import dev.moat.local.state.AbstractObject;
import dev.moat.local.state.AbstractValue;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Site;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.Arrays;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * The targets of one call instruction, by its receiver's objects, the hierarchy and type flow.
 *
 * @param conditions what the targets rest on
 */
public record ResolvedCall(Targets targets, List<TypeCondition> conditions) {
  private static final ResolvedCall UNKNOWN = new ResolvedCall(Targets.UNKNOWN, List.of());

  /**
   * Resolves the call at an ordinal.
   *
   * @param typing null for a client's body, which type flow has not seen
   */
  public static ResolvedCall of(
      Engine engine, MethodDetails details, int at, @Nullable Typing typing) {
    if (onlyMakesObject(details, at)) {
      return new ResolvedCall(new Targets(List.of(), true), List.of());
    }
    LinkedBody body = details.body();
    if (body == null || !(details.code().instruction(at) instanceof MethodInsnNode)) {
      return UNKNOWN;
    }
    // The copies of a subroutine may differ in what they know of the receiver.
    int[] steps =
        IntStream.range(0, body.links().size())
            .filter(i -> body.flow().steps().get(i) instanceof Step.Call call && call.at() == at)
            .toArray();
    if (steps.length != 1) {
      return UNKNOWN;
    }
    Step.Call call = (Step.Call) body.flow().steps().get(steps[0]);
    Link link = body.links().get(steps[0]);
    CallTargets targets = new CallTargets(engine);
    if (link instanceof Link.Escapes) {
      return UNKNOWN;
    }
    if (call.dispatch() != Step.Dispatch.VIRTUAL) {
      MethodContext target = ((Link.Direct) link).target();
      return targets.standsIn(target) ? UNKNOWN : new ResolvedCall(Targets.of(target), List.of());
    }
    AbstractValue receiver =
        details.value(at, new FrameSlot(true, CallSite.of(call.method(), true).depthOf(0)));
    Targets sure = onReceiver(targets, receiver, call.method());
    if (typing == null || sure.isSingle()) {
      return new ResolvedCall(sure, List.of());
    }
    ClassSet classes = targets.receivers(body.context().method(), call, typing);
    Targets typed = engine.typeFlow().targets(classes, call.method());
    return typed.known() && (!sure.known() || methods(typed).size() < methods(sure).size())
        ? new ResolvedCall(typed, classes.conditions())
        : new ResolvedCall(sure, List.of());
  }

  /**
   * Whether an instruction makes a lambda, or joins strings and primitives, and so runs no method.
   */
  public static boolean onlyMakesObject(MethodDetails details, int at) {
    LinkedBody body = details.body();
    Code code = details.code();
    if (body == null
        || body.flow().failure() != null
        || !(code.instruction(at) instanceof InvokeDynamicInsnNode call)) {
      return false;
    }
    Site site = code.site(at);
    boolean joinsText =
        site != null
            && site.kind() == Site.Kind.CONCAT
            && Arrays.stream(Type.getArgumentTypes(call.desc))
                .map(Types::of)
                .allMatch(type -> type == null || type.equals(Types.STRING));
    // A lambda may have a finalizer.
    return (joinsText || code.lambda(at) != null)
        && IntStream.range(0, body.links().size())
            .noneMatch(
                i ->
                    body.flow().steps().get(i).at() == at
                        && body.links().get(i) instanceof Link.Escapes);
  }

  /** The methods of the targets, sorted. */
  public List<MethodRef> methods() {
    return methods(targets);
  }

  private static List<MethodRef> methods(Targets targets) {
    return targets.contexts().stream().map(MethodContext::method).distinct().sorted().toList();
  }

  private static Targets onReceiver(
      CallTargets targets, @Nullable AbstractValue receiver, MethodRef method) {
    if (receiver == null || Arrays.stream(receiver.objects()).noneMatch(AbstractObject::isObject)) {
      return targets.onType(method.owner(), method);
    }
    SortedSet<MethodContext> all = new TreeSet<>();
    for (AbstractObject object : receiver.objects()) {
      if (object.isObject()) {
        Targets found =
            object.isExact() || Types.isArray(object.type())
                ? targets.engine().dispatcher().onClass(object.type(), method)
                : targets.onType(object.type(), method);
        if (!found.known()) {
          return found;
        }
        all.addAll(found.contexts());
      }
    }
    return new Targets(List.copyOf(all), true);
  }
}
