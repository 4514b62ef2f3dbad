package dev.moat.callgraph.reach.steady;

import dev.moat.callgraph.code.InstructionGraph;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.JumpInsnNode;

/** One way out of a conditional jump. */
record Branch(Point test, boolean jumps) {
  /** Both ways out of each conditional jump of a call. */
  static List<Branch> in(Point call) {
    return call.all()
        .filter(
            test ->
                test.body().instruction(test.at()) instanceof JumpInsnNode
                    && Set.copyOf(test.body().graph().successors(test.at())).size() == 2)
        .flatMap(test -> Stream.of(new Branch(test, false), new Branch(test, true)))
        .toList();
  }

  /** Those of its own method that lie on every way to an instruction. */
  static List<Branch> before(Point point) {
    return in(point).stream().filter(branch -> branch.guarded().test(point.at())).toList();
  }

  /** Tells the instructions that can be reached only this way. */
  IntPredicate guarded() {
    InstructionGraph graph = test.body().graph();
    int target = graph.successors(test.at()).get(jumps ? 1 : 0);
    return at -> graph.dominates(test.at(), target, at);
  }

  /** What holds this way, as the opcode that compares with zero. */
  int relation() {
    int opcode =
        switch (test.opcode()) {
          case Opcodes.IFNULL, Opcodes.IF_ACMPEQ -> Opcodes.IFEQ;
          case Opcodes.IFNONNULL, Opcodes.IF_ACMPNE -> Opcodes.IFNE;
          default ->
              test.opcode() >= Opcodes.IF_ICMPEQ
                  ? test.opcode() - Opcodes.IF_ICMPEQ + Opcodes.IFEQ
                  : test.opcode();
        };
    // Each relation stands next to its negation.
    return jumps ? opcode : ((opcode - Opcodes.IFEQ) ^ 1) + Opcodes.IFEQ;
  }

  Branch opposite() {
    return new Branch(test, !jumps);
  }

  boolean isOrdering() {
    return relation() > Opcodes.IFNE;
  }

  boolean isStrict() {
    return relation() == Opcodes.IFLT || relation() == Opcodes.IFGT;
  }

  /** The sources of one side; none for a zero or a null that the opcode implies. */
  List<Point> side(int position) {
    List<Point> first = test.operand(0);
    Point comparison =
        first.size() == 1 && first.get(0).opcode() == Opcodes.LCMP ? first.get(0) : test;
    return position < comparison.operandCount() ? comparison.operand(position) : List.of();
  }

  List<Point> greater() {
    return side(isDescending() ? 0 : 1);
  }

  List<Point> lesser() {
    return side(isDescending() ? 1 : 0);
  }

  private boolean isDescending() {
    return relation() == Opcodes.IFGT || relation() == Opcodes.IFGE;
  }

  /**
   * The forms of the greater side less the lesser; for an equality, of either side less the other.
   */
  List<LinearForm> surplus(boolean reversed) {
    return LinearForm.combine(
        formsOf(reversed ? lesser() : greater()),
        formsOf(reversed ? greater() : lesser()),
        (more, less) -> more.plus(less, -1));
  }

  private static List<LinearForm> formsOf(List<Point> side) {
    return side.isEmpty() ? List.of(new LinearForm(Map.of(), 0)) : LinearForm.of(side);
  }

  Slice slice() {
    return Slice.of(Stream.concat(side(0).stream(), side(1).stream()).toList());
  }
}
