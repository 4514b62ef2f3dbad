/** The HTTP service. */
@NullMarked
package dev.moat.server;

import org.jspecify.annotations.NullMarked;
