/**
 * The public face of Moat: open a program with {@link dev.moat.api.Moat#builder()} and ask
 * questions. No other package is API. The records here are made by Moat and may gain components, so
 * read them but do not construct them, except for {@link dev.moat.api.MethodId}, {@link
 * dev.moat.api.Slot} and {@link dev.moat.api.Handover}.
 */
@NullMarked
package dev.moat.api;

import org.jspecify.annotations.NullMarked;
