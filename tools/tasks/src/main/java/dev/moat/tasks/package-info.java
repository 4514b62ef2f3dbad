/** The work that the command line and the Maven plugin both offer, from files to files. */
@NullMarked
package dev.moat.tasks;

import org.jspecify.annotations.NullMarked;
