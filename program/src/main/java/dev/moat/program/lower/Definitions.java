package dev.moat.program.lower;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import sootup.core.graph.BasicBlock;
import sootup.core.jimple.common.Local;
import sootup.core.jimple.common.stmt.AbstractDefinitionStmt;
import sootup.core.jimple.common.stmt.JAssignStmt;
import sootup.core.jimple.common.stmt.Stmt;
import sootup.core.model.Body;

/**
 * Reaching definitions: for a use of a local in a Jimple body, the assignments it may see.
 * Statements are numbered in bytecode order, whatever order SootUp keeps its blocks in.
 */
final class Definitions {
  private final Listing listing;
  private final List<Stmt> statements = new ArrayList<>();
  private final IdentityHashMap<Local, List<Integer>> assignments = new IdentityHashMap<>();
  private final IdentityHashMap<Stmt, Integer> numbers = new IdentityHashMap<>();

  /** The number of the statement that takes the exception, by the index of a handler's label. */
  private final Map<Integer, Integer> catches = new HashMap<>();

  /** The assignments in force before each statement. Only locals assigned twice take part. */
  private final @Nullable BitSet[] before;

  private long reached;

  Definitions(Body body, Listing listing) {
    this.listing = listing;
    List<BasicBlock<?>> blocks = new ArrayList<>(body.getControlFlowGraph().getBlocks());
    blocks.forEach(block -> statements.addAll(block.getStmts()));
    statements.sort(Comparator.comparingInt(StackSpill::indexOf));
    boolean reassigned = false;
    for (Stmt statement : statements) {
      int number = numbers.size();
      numbers.put(statement, number);
      if (assigned(statement) instanceof Local local) {
        List<Integer> all = assignments.computeIfAbsent(local, key -> new ArrayList<>(1));
        all.add(number);
        reassigned |= all.size() > 1;
        if (isCatch(statement)) {
          catches.put(StackSpill.indexOf(statement), number);
        }
      }
    }
    before = new BitSet[statements.size()];
    if (reassigned) {
      solve(body);
    }
  }

  List<Stmt> statements() {
    return statements;
  }

  /** Whether a statement is the one that stores the exception at the entry of a handler. */
  boolean isCatch(Stmt statement) {
    int index = StackSpill.indexOf(statement);
    return statement instanceof JAssignStmt
        && index >= 0
        && listing.instruction(index) instanceof LabelNode;
  }

  /** The number of the statement that takes the exception for a catch block. */
  int catchOf(TryCatchBlockNode block) {
    return requireNonNull(catches.get(listing.indexOf(block.handler)));
  }

  /** The numbers of the assignments whose value a statement may see in a local. */
  List<Integer> reaching(Local local, int statement) {
    List<Integer> all = assignments.getOrDefault(local, List.of());
    BitSet inForce = before[statement];
    if (all.size() < 2 || inForce == null) {
      return all;
    }
    List<Integer> reaching = new ArrayList<>();
    for (Integer assignment : all) {
      if (inForce.get(assignment)) {
        reaching.add(assignment);
      }
    }
    reached += reaching.size();
    LoweringLimits.REACHING.check(reached);
    return reaching;
  }

  private void solve(Body body) {
    BitSet pending = new BitSet();
    flowInto(numberOf(body.getControlFlowGraph().getStartingStmt()), new BitSet(), pending);
    int number = 0;
    while (!pending.isEmpty()) {
      number = pending.nextSetBit(number);
      if (number < 0) {
        number = pending.nextSetBit(0);
      }
      pending.clear(number);
      Stmt statement = statements.get(number);
      BitSet in = requireNonNull(before[number]);
      BitSet out = after(number, in);
      for (Stmt successor : body.getControlFlowGraph().successors(statement)) {
        flowInto(numberOf(successor), out, pending);
      }
      int index = StackSpill.indexOf(statement);
      if (index >= 0 && listing.instruction(index).getOpcode() >= 0) {
        for (TryCatchBlockNode guard : listing.guards(index)) {
          flowInto(catchOf(guard), in, pending);
        }
      }
    }
  }

  private BitSet after(int number, BitSet in) {
    List<Integer> rivals = assignments.get(assigned(statements.get(number)));
    if (rivals == null || rivals.size() < 2) {
      return in;
    }
    BitSet out = new BitSet(in.size());
    out.or(in);
    for (int rival : rivals) {
      out.clear(rival);
    }
    out.set(number);
    return out;
  }

  /** Statements share a set until one of them needs more, so no set is ever changed. */
  private void flowInto(int number, BitSet state, BitSet pending) {
    BitSet old = before[number];
    BitSet joined = state;
    if (old != null) {
      joined = new BitSet(old.size());
      joined.or(old);
      joined.or(state);
    }
    if (!joined.equals(old)) {
      before[number] = joined;
      pending.set(number);
    }
  }

  private int numberOf(@Nullable Stmt statement) {
    return requireNonNull(numbers.get(statement));
  }

  private static @Nullable Object assigned(Stmt statement) {
    return statement instanceof AbstractDefinitionStmt definition ? definition.getLeftOp() : null;
  }
}
