package dev.moat.program.input;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.Objects;

/** An input cannot be opened at all. The message names it and says why. */
public final class InputException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public InputException(String input, String cause) {
    super(input + ": " + cause);
  }

  public InputException(String input, IOException cause) {
    super(input + ": " + describe(cause), cause);
  }

  /** The cause of a failed read, in words and without the path. */
  static String describe(IOException cause) {
    if (cause instanceof NoSuchFileException) {
      return "no such file or directory";
    }
    if (cause instanceof AccessDeniedException) {
      return "permission denied";
    }
    return Objects.toString(
        cause instanceof FileSystemException system ? system.getReason() : cause.getMessage(),
        "it cannot be read");
  }
}
