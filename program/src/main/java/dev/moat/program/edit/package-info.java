/**
 * Turns a client's own Jimple into class files, so that the rest of Moat sees one kind of input.
 */
@NullMarked
package dev.moat.program.edit;

import org.jspecify.annotations.NullMarked;
