/** Words what Moat knows as hints, hovers and diagnostics. */
@NullMarked
package dev.moat.lsp.notes;

import org.jspecify.annotations.NullMarked;
