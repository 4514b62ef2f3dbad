/**
 * Takes hot scratch objects of the JDK from a pool of the thread, and gives them back when they are
 * dead. Their code cannot be inlined and their storage grows, so scalar replacement leaves them.
 */
@NullMarked
package dev.moat.optimizer.pool;

import org.jspecify.annotations.NullMarked;
