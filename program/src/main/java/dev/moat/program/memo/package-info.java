/**
 * Remembers results together with what they read, so that a later process can tell which of them an
 * edit has left alone. Start reading at {@link dev.moat.program.memo.MemoGraph}.
 */
@NullMarked
package dev.moat.program.memo;

import org.jspecify.annotations.NullMarked;
