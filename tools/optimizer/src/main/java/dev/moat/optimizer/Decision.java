package dev.moat.optimizer;

import dev.moat.api.MethodId;

/**
 * A rewrite and its proof, or a refusal and its cause.
 *
 * @param offset in the original method; that of the call if the subject was inlined
 * @param line 0 without debug information
 * @param pass such as {@code scalar} or {@code reuse}
 */
public record Decision(
    boolean rewritten,
    MethodId method,
    int offset,
    int line,
    String pass,
    String subject,
    String reason) {
  /** The pass of a refusal that is about a whole method. */
  public static final String METHOD = "method";

  /** The pass of a refusal whose cause is a fault in Moat. The method is left as it was. */
  public static final String FAULT = "fault";
}
