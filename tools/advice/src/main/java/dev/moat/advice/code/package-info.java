/** Bytecode with its def-use chains and control flow, which is what the rules match on. */
@NullMarked
package dev.moat.advice.code;

import org.jspecify.annotations.NullMarked;
