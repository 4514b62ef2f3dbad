package dev.moat.optimizer.classes;

import com.google.common.io.Resources;
import dev.moat.optimizer.runtime.ScratchPool;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.ClassRemapper;
import org.objectweb.asm.commons.SimpleRemapper;

/** {@link ScratchPool} as rewritten code names it, until its package gets a copy. */
public final class PoolClass {
  /** No source can declare a class of this name. */
  public static final String NAME = "dev/moat/optimizer/Scratch-Pool";

  /** The version of its copies, and so of the oldest class file that may use one. */
  public static final int VERSION = Opcodes.V1_6;

  private PoolClass() {}

  public static byte[] classFile() {
    try {
      byte[] bytes =
          Resources.toByteArray(Resources.getResource(ScratchPool.class, "ScratchPool.class"));
      return renamed(bytes, Type.getInternalName(ScratchPool.class), NAME);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A class under another name, without debug information. */
  public static byte[] renamed(byte[] classFile, String from, String to) {
    ClassWriter writer = new ClassWriter(0);
    SimpleRemapper renaming = new SimpleRemapper(Opcodes.ASM9, from, to);
    new ClassReader(classFile).accept(new ClassRemapper(writer, renaming), ClassReader.SKIP_DEBUG);
    return writer.toByteArray();
  }
}
