/**
 * The classes around a method: what they declare, what it may access, what initialising them does.
 */
@NullMarked
package dev.moat.optimizer.classes;

import org.jspecify.annotations.NullMarked;
