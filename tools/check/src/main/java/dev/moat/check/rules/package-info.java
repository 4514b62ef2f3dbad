/** Reads rules from annotations and files, and finds the methods that each binds. */
@NullMarked
package dev.moat.check.rules;

import org.jspecify.annotations.NullMarked;
