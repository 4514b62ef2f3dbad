/** Reads and writes archives and class files. */
@NullMarked
package dev.moat.optimizer.jar;

import org.jspecify.annotations.NullMarked;
