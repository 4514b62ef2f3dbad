/** Models: written descriptions of methods whose code cannot be seen or does not tell the truth. */
@NullMarked
package dev.moat.summaries.model;

import org.jspecify.annotations.NullMarked;
