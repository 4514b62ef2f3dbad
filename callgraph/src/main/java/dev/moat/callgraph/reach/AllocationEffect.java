package dev.moat.callgraph.reach;

import dev.moat.callgraph.types.context.TypedCall;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import org.jspecify.annotations.Nullable;

/** What one instruction does that may take memory. */
sealed interface AllocationEffect {
  /** The ordinal of the instruction. */
  int at();

  /** The method that it runs, if it runs one. */
  @Nullable MethodRef callee();

  /**
   * Whether it is a call whose instruction has unknown targets too, and either counts for that or
   * has a promise that binds this target.
   */
  default boolean besideUnknown() {
    return false;
  }

  /** It calls a method that has code. */
  record Call(int at, TypedCall target, boolean besideUnknown) implements AllocationEffect {
    @Override
    public MethodRef callee() {
      return target.method();
    }
  }

  /**
   * It allocates, or runs code of which that cannot be ruled out.
   *
   * @param callee that code, if it is a method
   */
  record Cost(int at, AllocationFinder.Kind kind, String subject, @Nullable MethodRef callee)
      implements AllocationEffect {
    static Cost object(int at, String type) {
      return new Cost(at, AllocationFinder.Kind.OBJECT, Types.display(type));
    }

    Cost(int at, AllocationFinder.Kind kind, String subject) {
      this(at, kind, subject, null);
    }

    Cost(int at, AllocationFinder.Kind kind, MethodRef callee) {
      this(at, kind, AllocationEffects.name(callee), callee);
    }
  }
}
