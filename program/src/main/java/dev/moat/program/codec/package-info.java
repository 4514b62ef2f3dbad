/** The compact binary encoding behind every hash and every stored value. */
@NullMarked
package dev.moat.program.codec;

import org.jspecify.annotations.NullMarked;
