/** Finds class files in jars, directories, jmods and JDK images. */
@NullMarked
package dev.moat.program.input;

import org.jspecify.annotations.NullMarked;
