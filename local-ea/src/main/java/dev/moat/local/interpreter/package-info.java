/**
 * The interpreter: it runs a method on sets of objects, inlining some calls and replaying the
 * summaries of the rest.
 */
@NullMarked
package dev.moat.local.interpreter;

import org.jspecify.annotations.NullMarked;
