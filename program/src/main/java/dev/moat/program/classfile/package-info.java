/** What one class file says, read with ASM alone: members, instructions, sites and body hashes. */
@NullMarked
package dev.moat.program.classfile;

import org.jspecify.annotations.NullMarked;
