package dev.moat.program.input;

import dev.moat.program.codec.Digest;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** The bytes of one class file. */
public final class ClassEntry {
  private static final int MAJOR_VERSION_OFFSET = 6;
  private static final int RELEASE_BEFORE_MAJOR = 44;

  private final String input;
  private final String entry;
  private final String path;
  private final byte[] bytes;

  /** Worked out when it is first wanted, by any thread. */
  private @Nullable Digest digest;

  private @Nullable ClassSynopsis synopsis;

  public ClassEntry(String input, String entry, String path, byte[] bytes) {
    this.input = input;
    this.entry = entry;
    this.path = path;
    this.bytes = bytes;
  }

  /** The input as the user named it. */
  public String input() {
    return input;
  }

  /** The path inside the input; {@code !/} separates nested archives. */
  public String entry() {
    return entry;
  }

  /** The path below the class root, which names the class if the bytes do not. */
  public String path() {
    return path;
  }

  /** Empty if the entry could not be read. */
  public byte[] bytes() {
    return bytes;
  }

  /** A hash of the bytes. */
  public Digest digest() {
    Digest known = digest;
    if (known == null) {
      known = Digest.of(bytes);
      digest = known;
    }
    return known;
  }

  /** Null until this run or an earlier one has found the bytes to be well formed. */
  public @Nullable ClassSynopsis synopsis() {
    return synopsis;
  }

  public void setSynopsis(ClassSynopsis found) {
    synopsis = found;
  }

  /** The oldest feature release of Java that can load the class, such as 17. */
  public int release() {
    return ByteBuffer.wrap(bytes).getChar(MAJOR_VERSION_OFFSET) - RELEASE_BEFORE_MAJOR;
  }

  /** The input, or the nested archive of it, that holds the entry. */
  public String archive() {
    int nested = entry.lastIndexOf("!/");
    return nested < 0 ? input : input + "!/" + entry.substring(0, nested);
  }

  /** The class that the entry's place says it holds. */
  public String expectedName() {
    return path.substring(0, path.length() - ".class".length());
  }

  /** Whether another entry has the same place. */
  public boolean isAt(ClassEntry other) {
    return input.equals(other.input) && entry.equals(other.entry);
  }
}
