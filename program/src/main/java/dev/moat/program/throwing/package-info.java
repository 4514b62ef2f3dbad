/** The paths of a method that only throw, which a check may excuse as error handling. */
@NullMarked
package dev.moat.program.throwing;

import org.jspecify.annotations.NullMarked;
