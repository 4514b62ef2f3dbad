/** Finds things in source text without parsing it, and follows lines through edits. */
@NullMarked
package dev.moat.lsp.text;

import org.jspecify.annotations.NullMarked;
