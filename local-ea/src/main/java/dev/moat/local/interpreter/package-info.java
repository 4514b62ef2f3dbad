/**
 * The abstract interpreter: it runs a method on abstract objects, inlines some calls and applies
 * the summaries of the rest.
 */
@NullMarked
package dev.moat.local.interpreter;

import org.jspecify.annotations.NullMarked;
