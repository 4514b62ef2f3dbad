/** The rules about arrays, collections and buffers. */
@NullMarked
package dev.moat.advice.storage;

import org.jspecify.annotations.NullMarked;
