package dev.moat.report.files;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Objects;

/** The user asked for something that cannot be done. The message is all that they see. */
public final class UserError extends RuntimeException {
  private static final long serialVersionUID = 1;

  public UserError(String message) {
    super(message);
  }

  /** A file could not be read or written. */
  public UserError(Path file, IOException cause) {
    super(file + ": " + describe(cause), cause);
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
