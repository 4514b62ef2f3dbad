package dev.moat.batch;

import dev.moat.report.files.WholeFile;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;

/** The directory that a batch writes to. Names are relative to it, with slashes. */
public interface Output {
  /** A directory of this machine. */
  static Output at(Path directory) {
    return new LocalOutput(directory);
  }

  /** Makes a subdirectory, and deletes the unfinished files that a killed run left in it. */
  void prepare(String directory) throws IOException;

  /** Writes a file so that it appears whole or not at all. */
  void write(String name, WholeFile.Content content) throws IOException;

  InputStream read(String name) throws IOException;

  long size(String name) throws IOException;

  /** Deletes a file, and tells whether there was one. */
  boolean delete(String name) throws IOException;
}
