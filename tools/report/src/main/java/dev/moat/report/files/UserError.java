package dev.moat.report.files;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;

/** The user asked for something that cannot be done. The message is all that they see. */
public final class UserError extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Text from a file may hold a line break, so the message is not split at those. */
  private final String[] lines;

  public UserError(String message) {
    this(List.of(message));
  }

  /** Several things are wrong. */
  public UserError(List<String> lines) {
    super(String.join("\n", lines));
    this.lines = lines.toArray(String[]::new);
  }

  /** A file could not be read or written. */
  public UserError(Path file, IOException cause) {
    super(file + ": " + describe(cause), cause);
    this.lines = new String[] {String.valueOf(getMessage())};
  }

  /** One for each thing that is wrong. */
  public List<String> lines() {
    return List.of(lines);
  }

  private static String describe(IOException cause) {
    if (cause instanceof NoSuchFileException) {
      return "no such file or directory";
    }
    if (cause instanceof FileAlreadyExistsException) {
      return "not a directory";
    }
    if (cause instanceof AccessDeniedException) {
      return "permission denied";
    }
    return Objects.toString(
        cause instanceof FileSystemException system ? system.getReason() : cause.getMessage(),
        "it cannot be used");
  }
}
