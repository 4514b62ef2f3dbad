package dev.moat.ipo;

import dev.moat.ipo.extract.BottomUpVerdicts;
import dev.moat.program.symbol.MethodRef;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The verdicts of one method.
 *
 * @param failure why its code could not be analysed, if it could not
 */
public record MethodVerdicts(
    BottomUpVerdicts bottomUp, List<Capture> captures, @Nullable String failure) {
  /**
   * A call after which all that one instruction made during it stays in the frame.
   *
   * @param at the ordinal of the call
   * @param allocator the method that holds the allocating instruction
   * @param ordinal the ordinal of that instruction
   */
  public record Capture(int at, String type, MethodRef allocator, int ordinal) {}
}
