/**
 * An open program behind the API: its present version, its engine, its threads and its stored
 * reports. Start at {@link dev.moat.workspace.Workspace}. This is not API and names no type of it:
 * answers are in the terms of the analysis, and {@code dev.moat.api} translates them.
 */
@NullMarked
package dev.moat.workspace;

import org.jspecify.annotations.NullMarked;
