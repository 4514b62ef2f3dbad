/** What the rules and the optimiser both know about calls of the JDK. */
@NullMarked
package dev.moat.advice.idiom;

import org.jspecify.annotations.NullMarked;
