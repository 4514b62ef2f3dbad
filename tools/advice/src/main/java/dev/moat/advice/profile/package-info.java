/** What a run allocated, and the instruction of the inputs that each sample is charged to. */
@NullMarked
package dev.moat.advice.profile;

import org.jspecify.annotations.NullMarked;
