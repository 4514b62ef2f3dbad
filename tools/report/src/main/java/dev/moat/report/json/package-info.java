/** Writes results as JSON. */
@NullMarked
package dev.moat.report.json;

import org.jspecify.annotations.NullMarked;
