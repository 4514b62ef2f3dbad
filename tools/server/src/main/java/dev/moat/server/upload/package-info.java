/** Receives the files of a job, and holds them to the limits before anything is analysed. */
@NullMarked
package dev.moat.server.upload;

import org.jspecify.annotations.NullMarked;
