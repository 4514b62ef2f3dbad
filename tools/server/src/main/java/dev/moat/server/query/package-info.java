/** Answers about finished jobs, from bounded amounts of memory. */
@NullMarked
package dev.moat.server.query;

import org.jspecify.annotations.NullMarked;
