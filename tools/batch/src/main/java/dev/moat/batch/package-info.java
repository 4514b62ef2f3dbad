/** Analyses many jars, each against its own dependencies, with one cache. */
@NullMarked
package dev.moat.batch;

import org.jspecify.annotations.NullMarked;
