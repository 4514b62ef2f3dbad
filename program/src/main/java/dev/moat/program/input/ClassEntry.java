package dev.moat.program.input;

/**
 * The bytes of one class file.
 *
 * @param input the input as the user named it
 * @param entry the path inside the input; {@code !/} separates nested archives
 * @param path the path below the class root, which names the class if the bytes do not
 * @param bytes empty if the entry could not be read
 */
public record ClassEntry(String input, String entry, String path, byte[] bytes) {
  /** The class that the entry's place says it holds. */
  public String expectedName() {
    return path.substring(0, path.length() - ".class".length());
  }

  /** Whether another entry has the same place. */
  public boolean isAt(ClassEntry other) {
    return input.equals(other.input) && entry.equals(other.entry);
  }
}
