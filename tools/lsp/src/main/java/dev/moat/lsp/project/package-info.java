/** Finds the classes of a workspace, watches them, and pairs them with their source files. */
@NullMarked
package dev.moat.lsp.project;

import org.jspecify.annotations.NullMarked;
