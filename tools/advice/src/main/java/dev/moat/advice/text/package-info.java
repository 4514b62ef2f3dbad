/** The rules about strings: patterns, formats and messages. */
@NullMarked
package dev.moat.advice.text;

import org.jspecify.annotations.NullMarked;
