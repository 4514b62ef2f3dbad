package dev.moat.program.input;

import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import java.util.List;
import org.objectweb.asm.ClassReader;

/**
 * What checking and indexing a well-formed class file yields. It depends on the bytes alone.
 *
 * @param references the classes that its supertypes, descriptors and instructions name
 * @param mentions its part of a {@link ClassIndex}
 * @param members its part of a {@link MemberIndex}
 */
public record ClassSynopsis(List<String> references, int[] mentions, int[] members) {
  /** Throws unless a class file is sound enough to be indexed. */
  public static ClassSynopsis of(byte[] bytes, List<String> references) {
    ClassReader reader = new ClassReader(bytes);
    return new ClassSynopsis(
        references, ClassIndex.mentionedTypes(reader), MemberIndex.keysOf(reader));
  }

  public static ClassSynopsis read(Decoder in) {
    return new ClassSynopsis(in.list(in::string), in.integers(), in.integers());
  }

  public void write(Encoder out) {
    out.list(references, out::string).integers(mentions).integers(members);
  }
}
