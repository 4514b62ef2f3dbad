package dev.moat.program.classfile;

import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;

/**
 * Reads a class file with its names interned. Flows and summaries keep names for as long as the
 * program is open and compare them all the time, so one copy of each saves both memory and time.
 */
class SymbolReader extends ClassReader {
  /** By index in the constant pool. The superclass reads a name before fields are initialised. */
  private @Nullable String @Nullable [] names;

  SymbolReader(byte[] bytes) {
    super(bytes);
  }

  @Override
  public @Nullable String readUTF8(int offset, char[] buffer) {
    int index = offset == 0 ? 0 : readUnsignedShort(offset);
    if (index == 0) {
      return null;
    }
    if (names == null) {
      names = new String[getItemCount()];
    }
    if (names[index] == null) {
      names[index] = super.readUTF8(offset, buffer).intern();
    }
    return names[index];
  }
}
