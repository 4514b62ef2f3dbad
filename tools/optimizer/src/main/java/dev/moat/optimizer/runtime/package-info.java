/**
 * The one class that an optimised jar may gain. It is copied into each package that uses it, as a
 * class for Java 6, so it may use nothing younger, no other class of Moat, and no nested class.
 */
@NullMarked
package dev.moat.optimizer.runtime;

import org.jspecify.annotations.NullMarked;
