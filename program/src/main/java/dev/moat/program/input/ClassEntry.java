package dev.moat.program.input;

import java.nio.ByteBuffer;

/**
 * The bytes of one class file.
 *
 * @param input the input as the user named it
 * @param entry the path inside the input; {@code !/} separates nested archives
 * @param path the path below the class root, which names the class if the bytes do not
 * @param bytes empty if the entry could not be read
 */
public record ClassEntry(String input, String entry, String path, byte[] bytes) {
  private static final int MAJOR_VERSION_OFFSET = 6;
  private static final int RELEASE_BEFORE_MAJOR = 44;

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
