/**
 * What the interpreter knows at one instruction: values, the objects they point to, and the heap.
 */
@NullMarked
package dev.moat.local.state;

import org.jspecify.annotations.NullMarked;
