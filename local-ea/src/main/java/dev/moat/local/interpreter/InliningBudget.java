package dev.moat.local.interpreter;

/**
 * How much the interpreter may inline.
 *
 * @param maxSize the most instructions that an inlined method may have
 * @param maxDepth how many inlined calls may be nested
 * @param maxCalls how many calls may be inlined in all
 * @param summarySteps the work that applying the summary of one call may take if it gets an object
 *     of the method's own, or the interpretation is deep
 * @param steps the work that the interpretation may take, beyond an allowance for each instruction
 *     of the method
 */
public record InliningBudget(int maxSize, int maxDepth, int maxCalls, int summarySteps, int steps) {
  /** Small methods, for as long as they may change a verdict. Every method gets this. */
  public static final InliningBudget SHALLOW = new InliningBudget(48, 6, 200, 2_000, 10_000);

  /** Everything that gets a local object, for a site that escaped inside a summary. */
  public static final InliningBudget DEEP = new InliningBudget(400, 24, 1_000, 6_000, 80_000);
}
