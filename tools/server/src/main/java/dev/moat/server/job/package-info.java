/** The life of a job: admitted, queued, run, finished, deleted. */
@NullMarked
package dev.moat.server.job;

import org.jspecify.annotations.NullMarked;
