/** The routes, and who may use them. */
@NullMarked
package dev.moat.server.http;

import org.jspecify.annotations.NullMarked;
