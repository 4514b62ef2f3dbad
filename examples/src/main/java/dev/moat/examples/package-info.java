/** Short clients of the public API. Each takes a jar or a class directory. */
@NullMarked
package dev.moat.examples;

import org.jspecify.annotations.NullMarked;
