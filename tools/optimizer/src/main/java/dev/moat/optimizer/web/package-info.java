/** Virtual objects: where they flow, how they are used, and how their fields become values. */
@NullMarked
package dev.moat.optimizer.web;

import org.jspecify.annotations.NullMarked;
