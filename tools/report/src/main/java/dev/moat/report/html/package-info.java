/** The report for a browser: one page that holds its data, scripts and styles. */
@NullMarked
package dev.moat.report.html;

import org.jspecify.annotations.NullMarked;
