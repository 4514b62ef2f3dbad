package dev.moat.cache;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** A store cannot do what it was asked. The message names its file and the cause, for users. */
public final class StoreException extends Exception {
  private static final long serialVersionUID = 1;

  StoreException(Path file, String problem, @Nullable Throwable cause) {
    super("the cache " + file + " " + problem, cause);
  }
}
