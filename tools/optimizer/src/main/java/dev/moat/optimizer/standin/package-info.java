/**
 * Stand-ins: classes that model small parts of the JDK, written from their specified behaviour.
 * They never run: their bytecode is inlined, and a rewrite is kept only if no trace of them is
 * left.
 *
 * <p>A method stands for the JDK's of the same name and parameters, whatever its result type. Where
 * the JDK would throw, it lets a real object do so, so that the message is the JDK's own.
 */
@NullMarked
package dev.moat.optimizer.standin;

import org.jspecify.annotations.NullMarked;
