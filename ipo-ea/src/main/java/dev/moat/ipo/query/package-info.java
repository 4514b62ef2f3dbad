/** What a solver run may ask about the program, one record for each kind of query. */
@NullMarked
package dev.moat.ipo.query;

import org.jspecify.annotations.NullMarked;
