/** Puts {@code moat serve} under load, from another process. */
@NullMarked
package dev.moat.bench.service;

import org.jspecify.annotations.NullMarked;
