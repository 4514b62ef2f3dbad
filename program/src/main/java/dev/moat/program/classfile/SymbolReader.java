package dev.moat.program.classfile;

import dev.moat.program.symbol.NameTable;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;

/** Reads a class file, and shares its names through the {@link NameTable}. */
class SymbolReader extends ClassReader {
  /** Null while the superclass's constructor reads the names of attributes. */
  private final byte @Nullable [] bytes;

  /** By index in the constant pool. */
  private final @Nullable String[] names;

  SymbolReader(byte[] bytes) {
    super(bytes);
    this.bytes = bytes;
    this.names = new String[getItemCount()];
  }

  @Override
  public @Nullable String readUTF8(int offset, char[] buffer) {
    int index = offset == 0 ? 0 : readUnsignedShort(offset);
    if (index == 0 || bytes == null) {
      return super.readUTF8(offset, buffer);
    }
    if (names[index] == null) {
      int item = getItem(index);
      String known = NameTable.find(bytes, item + Short.BYTES, readUnsignedShort(item));
      names[index] = known != null ? known : NameTable.shared(super.readUTF8(offset, buffer));
    }
    return names[index];
  }
}
