package dev.moat.server.store;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;

/** A directory for unfinished work. What has not been moved out of it goes when it is closed. */
public record Scratch(Path directory) implements AutoCloseable {
  public Path file(String name) {
    return directory.resolve(name);
  }

  @Override
  public void close() throws IOException {
    if (Files.exists(directory, LinkOption.NOFOLLOW_LINKS)) {
      MoreFiles.deleteRecursively(directory, RecursiveDeleteOption.ALLOW_INSECURE);
    }
  }
}
