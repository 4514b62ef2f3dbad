package dev.moat.batch;

import dev.moat.report.files.WholeFile;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** An output directory on this machine. */
record LocalOutput(Path root) implements Output {
  @Override
  public void prepare(String directory) throws IOException {
    WholeFile.sweep(Files.createDirectories(root.resolve(directory)));
  }

  @Override
  public void write(String name, WholeFile.Content content) throws IOException {
    WholeFile.write(root.resolve(name), content);
  }

  @Override
  public InputStream read(String name) throws IOException {
    return Files.newInputStream(root.resolve(name));
  }

  @Override
  public long size(String name) throws IOException {
    return Files.size(root.resolve(name));
  }

  @Override
  public boolean delete(String name) throws IOException {
    return Files.deleteIfExists(root.resolve(name));
  }
}
