/**
 * The HTTP service. Two rules hold throughout: nothing that a client sends becomes part of a path,
 * and uploaded classes are only ever read as bytes.
 */
@NullMarked
package dev.moat.server;

import org.jspecify.annotations.NullMarked;
