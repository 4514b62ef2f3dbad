/** Removes the temporaries of string handling: builders, joined strings and compiled patterns. */
@NullMarked
package dev.moat.optimizer.text;

import org.jspecify.annotations.NullMarked;
