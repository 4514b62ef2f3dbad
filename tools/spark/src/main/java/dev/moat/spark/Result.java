package dev.moat.spark;

import dev.moat.batch.JarRow;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * A finished job on its way to the driver.
 *
 * @param attempt counts from 1
 * @param methodsAnalyzed null, like {@code methodsReused}, if the jar failed or was already done
 */
record Result(
    JarRow row,
    String executor,
    int attempt,
    long millis,
    @Nullable Integer methodsAnalyzed,
    @Nullable Integer methodsReused)
    implements Serializable {}
