/** The language server. */
@NullMarked
package dev.moat.lsp;

import org.jspecify.annotations.NullMarked;
