package dev.moat.optimizer.fold;

import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.Op;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** Bounds on an {@code int}, both included. */
public record IntRange(long low, long high) {
  private static final int MAX_DEPTH = 12;
  private static final int MAX_VISITS = 200;

  private static final IntRange ANY = new IntRange(Integer.MIN_VALUE, Integer.MAX_VALUE);
  static final IntRange BOOLEAN = new IntRange(0, 1);
  static final IntRange BYTE = new IntRange(Byte.MIN_VALUE, Byte.MAX_VALUE);
  static final IntRange CHAR = new IntRange(0, Character.MAX_VALUE);
  static final IntRange SHORT = new IntRange(Short.MIN_VALUE, Short.MAX_VALUE);

  public static IntRange of(IrNode value) {
    return new Search().of(value, MAX_DEPTH);
  }

  public boolean isWithin(IntRange other) {
    return low >= other.low && high <= other.high;
  }

  /** Whether a comparison with another range always holds or never does; null if it depends. */
  @Nullable Boolean compare(int comparison, IntRange other) {
    return switch (comparison) {
      case Opcodes.IF_ICMPEQ -> decide(low == high && equals(other), !overlaps(other));
      case Opcodes.IF_ICMPNE -> decide(!overlaps(other), low == high && equals(other));
      case Opcodes.IF_ICMPLT -> decide(high < other.low, low >= other.high);
      case Opcodes.IF_ICMPGE -> decide(low >= other.high, high < other.low);
      case Opcodes.IF_ICMPGT -> other.compare(Opcodes.IF_ICMPLT, this);
      default -> other.compare(Opcodes.IF_ICMPGE, this);
    };
  }

  private boolean overlaps(IntRange other) {
    return low <= other.high && other.low <= high;
  }

  private static @Nullable Boolean decide(boolean always, boolean never) {
    return (always || never) ? always : null;
  }

  private static final class Search {
    private int visits;

    IntRange of(IrNode stale, int depth) {
      IrNode value = stale.current();
      Integer constant = value.intValue();
      if (constant != null) {
        return new IntRange(constant, constant);
      }
      if (depth == 0 || ++visits > MAX_VISITS) {
        return ANY;
      }
      return switch (value.opcode) {
        case Opcodes.INSTANCEOF, Op.IS_KIND -> BOOLEAN;
        case Opcodes.I2B, Opcodes.BALOAD -> BYTE;
        case Opcodes.I2C, Opcodes.CALOAD -> CHAR;
        case Opcodes.I2S, Opcodes.SALOAD -> SHORT;
        case Opcodes.ARRAYLENGTH -> new IntRange(0, Integer.MAX_VALUE);
        case Opcodes.IADD -> sum(of(value.input(0), depth - 1), of(value.input(1), depth - 1));
        case Opcodes.IAND -> masked(of(value.input(1), depth - 1));
        case Op.PHI -> union(value, depth);
        default -> value.operand instanceof MemberRef member ? declared(member.type()) : ANY;
      };
    }

    private IntRange union(IrNode phi, int depth) {
      long low = Integer.MAX_VALUE;
      long high = Integer.MIN_VALUE;
      for (IrNode input : phi.inputs) {
        IntRange range = of(input, depth - 1);
        if (range.equals(ANY)) {
          return ANY;
        }
        low = Math.min(low, range.low);
        high = Math.max(high, range.high);
      }
      return new IntRange(low, high);
    }

    private static IntRange sum(IntRange left, IntRange right) {
      IntRange sum = new IntRange(left.low + right.low, left.high + right.high);
      return sum.isWithin(ANY) ? sum : ANY;
    }

    private static IntRange masked(IntRange mask) {
      return mask.low >= 0 ? new IntRange(0, mask.high) : ANY;
    }

    private static IntRange declared(Type type) {
      return switch (type.getSort()) {
        case Type.BOOLEAN -> BOOLEAN;
        case Type.BYTE -> BYTE;
        case Type.CHAR -> CHAR;
        case Type.SHORT -> SHORT;
        default -> ANY;
      };
    }
  }
}
