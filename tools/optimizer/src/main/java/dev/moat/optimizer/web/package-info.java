/** Virtual objects: where they flow, how they are used, and how their fields become SSA values. */
@NullMarked
package dev.moat.optimizer.web;

import org.jspecify.annotations.NullMarked;
