/** The files that users name: reading, writing, and saying what is wrong with them. */
@NullMarked
package dev.moat.report.files;

import org.jspecify.annotations.NullMarked;
