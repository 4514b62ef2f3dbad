/** What instrumented code calls. It lives in the boot loader, where every class can see it. */
@NullMarked
package dev.moat.verifier.hook;

import org.jspecify.annotations.NullMarked;
