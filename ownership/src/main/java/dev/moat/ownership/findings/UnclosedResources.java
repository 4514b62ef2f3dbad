package dev.moat.ownership.findings;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Sets;
import dev.moat.callgraph.MethodContext;
import dev.moat.ipo.Engine;
import dev.moat.ipo.query.Facts;
import dev.moat.ipo.query.TargetsOnClass;
import dev.moat.ipo.trace.TraceStep;
import dev.moat.local.facts.Lifetimes;
import dev.moat.local.facts.MethodDetails;
import dev.moat.local.facts.ProgramPoint;
import dev.moat.local.state.AbstractObject;
import dev.moat.local.state.AbstractValue;
import dev.moat.local.state.EscapeState;
import dev.moat.program.Hierarchy;
import dev.moat.program.flow.ObjectEffect;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import org.objectweb.asm.Opcodes;

/** Finds resources that die with their frame and that some path to its end does not close. */
record UnclosedResources(Engine engine, MethodDetails details, Lifetimes lifetimes) {
  private static final MethodRef CLOSE = new MethodRef("java/lang/AutoCloseable", "close", "()V");

  List<OwnershipFinding> at(int at) {
    AbstractValue made = details.at(at).result();
    List<OwnershipFinding> findings = new ArrayList<>();
    for (AbstractObject object : made == null ? new AbstractObject[0] : made.objects()) {
      if (object.isLocal()
          && object.escape().at() == at
          && object.escape().routes() == 0
          && needsClosing(object.type())) {
        check(object, findings);
      }
    }
    return findings;
  }

  /**
   * A stream of values is closeable only for the sake of the few that read files, and those escape.
   */
  private boolean needsClosing(String type) {
    Facts facts = engine.facts();
    if (facts.fit(type, CLOSE.owner()) != Hierarchy.Fit.YES
        || facts.fit(type, "java/util/stream/BaseStream") == Hierarchy.Fit.YES) {
      return false;
    }
    return facts.ask(new TargetsOnClass(type, CLOSE)).contexts().stream()
        .map(MethodContext::method)
        .noneMatch(
            close -> requireNonNull(engine.program().find(close.owner())).code(close).size() == 1);
  }

  private void check(AbstractObject resource, List<OwnershipFinding> findings) {
    EscapeState escape = resource.escape();
    BitSet open = details.walk(escape.at(), at -> onward(at, resource));
    List<Integer> ends = lifetimes.ends(List.of(escape)).stream().filter(open::get).toList();
    if (ends.isEmpty()) {
      return;
    }
    MethodRef method = details.code().method();
    String type = Types.display(resource.type());
    List<TraceStep> trace =
        new ArrayList<>(List.of(new TraceStep(method, escape.at(), "opens " + type)));
    ends.forEach(
        end -> trace.add(new TraceStep(method, end, "no longer used, and could be closed here")));
    findings.add(
        new OwnershipFinding(
            OwnershipFinding.Kind.NOT_CLOSED,
            escape.at(),
            type + " stays in its frame and is not closed",
            trace,
            ends));
  }

  /**
   * Where control goes with the resource still open. A path on which it is null has nothing to
   * close.
   */
  private Set<Integer> onward(int at, AbstractObject resource) {
    ProgramPoint point = details.at(at);
    int opcode = details.code().instruction(at).getOpcode();
    if (ObjectEffect.CLOSE.in(point.effects(resource.escape()))) {
      return Set.of();
    }
    if ((opcode == Opcodes.IFNULL || opcode == Opcodes.IFNONNULL)
        && point.frame().peek(0).contains(resource)) {
      return Sets.filter(point.next(), next -> (next == at + 1) == (opcode == Opcodes.IFNULL));
    }
    return opcode == Opcodes.ATHROW ? point.successors() : point.next();
  }
}
