package dev.moat.ownership.findings;

import dev.moat.callgraph.MethodContext;
import dev.moat.ipo.Engine;
import dev.moat.ipo.trace.TraceStep;
import dev.moat.local.code.CallSite;
import dev.moat.local.facts.MethodDetails;
import dev.moat.local.facts.ProgramPoint;
import dev.moat.local.state.AbstractFrame;
import dev.moat.local.state.AbstractObject;
import dev.moat.local.state.AbstractValue;
import dev.moat.program.Hierarchy;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Finds uses of an argument after a call that is declared to take ownership of it. */
record UseAfterMove(Engine engine, MethodDetails details, Map<MethodRef, Set<Integer>> takers) {
  /** An instruction, and the local variables that still hold the argument before it. */
  private record Visit(int at, Set<Integer> holders) {}

  List<OwnershipFinding> at(int at) {
    CallSite call = takers.isEmpty() ? null : CallSite.of(details.code().instruction(at));
    if (call == null) {
      return List.of();
    }
    List<OwnershipFinding> findings = new ArrayList<>();
    MethodRef method = details.code().method();
    String callee = call.method().shortName();
    for (int position : positions(call, details.at(at))) {
      for (int use : usesAfter(at, details.at(at).frame().peek(call.depthOf(position)))) {
        findings.add(
            new OwnershipFinding(
                OwnershipFinding.Kind.USE_AFTER_MOVE,
                use,
                "an object is used after " + callee + " took it",
                List.of(
                    new TraceStep(method, at, "passed to " + callee + ", which takes ownership"),
                    new TraceStep(method, use, "used again")),
                List.of()));
      }
    }
    return findings;
  }

  /** A declaration also covers the methods that override it. */
  private SortedSet<Integer> positions(CallSite call, ProgramPoint point) {
    List<MethodRef> called =
        Stream.concat(Stream.of(call.method()), point.targets().stream().map(MethodContext::method))
            .toList();
    SortedSet<Integer> positions = new TreeSet<>();
    takers.forEach(
        (taker, taken) -> {
          boolean inherited = call.hasReceiver() && !taker.isConstructor();
          if (called.stream()
              .anyMatch(
                  method ->
                      method.equals(taker)
                          || (inherited
                              && method.withOwner(taker.owner()).equals(taker)
                              && engine.facts().fit(method.owner(), taker.owner())
                                  == Hierarchy.Fit.YES))) {
            positions.addAll(taken);
          }
        });
    positions.removeIf(position -> position >= call.parameters().length);
    return positions;
  }

  /** The first use on each path. */
  private SortedSet<Integer> usesAfter(int call, AbstractValue argument) {
    AbstractFrame frame = details.at(call).frame();
    Set<Integer> holders =
        IntStream.range(0, frame.localCount())
            .filter(local -> mayBe(frame.local(local), argument))
            .boxed()
            .collect(Collectors.toSet());
    SortedSet<Integer> uses = new TreeSet<>();
    Set<Visit> seen = new HashSet<>();
    Deque<Visit> pending = new ArrayDeque<>();
    details.at(call).successors().forEach(next -> pending.add(new Visit(next, holders)));
    while (!pending.isEmpty()) {
      Visit visit = pending.remove();
      if (!seen.add(visit)) {
        continue;
      }
      if (uses(visit, argument)) {
        uses.add(visit.at());
      } else if (!startsAfresh(visit.at(), argument)) {
        Set<Integer> after = new HashSet<>(visit.holders());
        if (details.code().instruction(visit.at()) instanceof VarInsnNode store
            && store.getOpcode() >= Opcodes.ISTORE) {
          after.remove(store.var);
        }
        details.at(visit.at()).successors().forEach(next -> pending.add(new Visit(next, after)));
      }
    }
    return uses;
  }

  private boolean uses(Visit visit, AbstractValue argument) {
    AbstractInsnNode instruction = details.code().instruction(visit.at());
    if (instruction instanceof VarInsnNode load) {
      return load.getOpcode() == Opcodes.ALOAD && visit.holders().contains(load.var);
    }
    AbstractValue loaded = details.at(visit.at()).result();
    return (instruction.getOpcode() == Opcodes.GETFIELD
            || instruction.getOpcode() == Opcodes.AALOAD)
        && loaded != null
        && argument.name() != visit.at()
        && mayBe(loaded, argument);
  }

  /** Past the instruction that makes the argument, its name means a new object. */
  private static boolean startsAfresh(int at, AbstractValue argument) {
    return Arrays.stream(argument.objects())
        .anyMatch(object -> object.isLocal() && object.escape().at() == at);
  }

  private static boolean mayBe(AbstractValue value, AbstractValue argument) {
    return !argument.isNull()
        && (value.isSameAs(argument)
            || Arrays.stream(argument.objects())
                .anyMatch(
                    object ->
                        object.kind() == AbstractObject.Kind.RECENT && value.contains(object)));
  }
}
