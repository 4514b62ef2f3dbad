/** What a rule of the catalogue is given, and what it answers. */
@NullMarked
package dev.moat.advice.rule;

import org.jspecify.annotations.NullMarked;
