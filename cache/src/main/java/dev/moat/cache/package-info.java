/**
 * Keeps results between runs: Caffeine in front of one SQLite file. Entries are opaque bytes here,
 * and each says for itself when it is valid.
 */
@NullMarked
package dev.moat.cache;

import org.jspecify.annotations.NullMarked;
