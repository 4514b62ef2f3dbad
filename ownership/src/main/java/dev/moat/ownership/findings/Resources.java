package dev.moat.ownership.findings;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Sets;
import dev.moat.callgraph.Unit;
import dev.moat.ipo.Engine;
import dev.moat.ipo.query.Facts;
import dev.moat.ipo.query.TargetsOnClass;
import dev.moat.ipo.trace.Hop;
import dev.moat.local.facts.Details;
import dev.moat.local.facts.Lifetimes;
import dev.moat.local.facts.Moment;
import dev.moat.local.state.Fate;
import dev.moat.local.state.Thing;
import dev.moat.local.state.Value;
import dev.moat.program.Hierarchy;
import dev.moat.program.flow.Touch;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import org.objectweb.asm.Opcodes;

/** Finds resources that die with their frame and that some path to its end does not close. */
record Resources(Engine engine, Details details, Lifetimes lifetimes) {
  private static final MethodRef CLOSE = new MethodRef("java/lang/AutoCloseable", "close", "()V");

  List<Remark> at(int at) {
    Value made = details.at(at).result();
    List<Remark> remarks = new ArrayList<>();
    for (Thing thing : made == null ? new Thing[0] : made.things()) {
      if (thing.isLocal()
          && thing.fate().at() == at
          && thing.fate().routes() == 0
          && needsClosing(thing.type())) {
        check(thing, remarks);
      }
    }
    return remarks;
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
    return facts.ask(new TargetsOnClass(type, CLOSE)).units().stream()
        .map(Unit::method)
        .noneMatch(
            close -> requireNonNull(engine.program().find(close.owner())).code(close).size() == 1);
  }

  private void check(Thing resource, List<Remark> remarks) {
    Fate fate = resource.fate();
    BitSet open = details.walk(fate.at(), at -> onward(at, resource));
    List<Integer> ends = lifetimes.ends(List.of(fate)).stream().filter(open::get).toList();
    if (ends.isEmpty()) {
      return;
    }
    MethodRef method = details.code().method();
    String type = Types.display(resource.type());
    List<Hop> trace = new ArrayList<>(List.of(new Hop(method, fate.at(), "opens " + type)));
    ends.forEach(
        end -> trace.add(new Hop(method, end, "no longer used, and could be closed here")));
    remarks.add(
        new Remark(
            Remark.Kind.NOT_CLOSED,
            fate.at(),
            type + " stays in its frame and is not closed",
            trace,
            ends));
  }

  /**
   * Where control goes with the resource still open. A path on which it is null has nothing to
   * close.
   */
  private Set<Integer> onward(int at, Thing resource) {
    Moment moment = details.at(at);
    int opcode = details.code().instruction(at).getOpcode();
    if (Touch.CLOSE.in(moment.touches(resource.fate()))) {
      return Set.of();
    }
    if ((opcode == Opcodes.IFNULL || opcode == Opcodes.IFNONNULL)
        && moment.frame().peek(0).contains(resource)) {
      return Sets.filter(moment.next(), next -> (next == at + 1) == (opcode == Opcodes.IFNULL));
    }
    return opcode == Opcodes.ATHROW ? moment.successors() : moment.next();
  }
}
