/**
 * A Java agent that holds verdicts against a running program. It reads them from the JSON report,
 * and shares no code with the analysis.
 */
@NullMarked
package dev.moat.verifier;

import org.jspecify.annotations.NullMarked;
