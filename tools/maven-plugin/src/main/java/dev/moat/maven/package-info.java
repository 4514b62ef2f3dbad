/** The Maven plugin: takes the program from a project, and runs Moat in Maven's own JVM. */
@NullMarked
package dev.moat.maven;

import org.jspecify.annotations.NullMarked;
