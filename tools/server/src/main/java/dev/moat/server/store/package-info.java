/** What the service keeps on disk, and the words that all its parts share. */
@NullMarked
package dev.moat.server.store;

import org.jspecify.annotations.NullMarked;
