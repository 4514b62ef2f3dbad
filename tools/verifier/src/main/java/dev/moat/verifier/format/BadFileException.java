package dev.moat.verifier.format;

import java.nio.file.Path;

/** A file cannot be read, or is not what it should be. The message names it and the cause. */
public final class BadFileException extends RuntimeException {
  private static final long serialVersionUID = 1;

  BadFileException(Path file, String cause) {
    super(file + ": " + cause);
  }
}
