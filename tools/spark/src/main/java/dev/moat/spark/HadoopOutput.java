package dev.moat.spark;

import dev.moat.batch.Output;
import dev.moat.report.files.UserError;
import dev.moat.report.files.WholeFile;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.util.UUID;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.util.SerializableConfiguration;

/** An output directory on any file system that Hadoop knows. */
record HadoopOutput(Path root, SerializableConfiguration hadoop) implements Output, Serializable {
  private static final String PARTIAL = ".part";

  static HadoopOutput at(String directory, Configuration hadoop) throws IOException {
    try {
      Path root = new Path(directory);
      return new HadoopOutput(
          root.getFileSystem(hadoop).makeQualified(root), new SerializableConfiguration(hadoop));
    } catch (IllegalArgumentException e) {
      throw new UserError("--output '" + directory + "' is neither a path nor a URI");
    }
  }

  private static boolean isPartial(Path file) {
    return file.getName().startsWith(".") && file.getName().endsWith(PARTIAL);
  }

  Path path(String name) {
    return new Path(root, name);
  }

  /** On a plain disk Hadoop would put a checksum file beside each report. */
  private FileSystem files() throws IOException {
    FileSystem files = root.getFileSystem(hadoop.value());
    return files instanceof LocalFileSystem local ? local.getRaw() : files;
  }

  @Override
  public void prepare(String directory) throws IOException {
    if (!files().mkdirs(path(directory))) {
      throw new IOException("the directory cannot be made");
    }
    for (FileStatus left : files().listStatus(path(directory), HadoopOutput::isPartial)) {
      files().delete(left.getPath(), false);
    }
  }

  @Override
  public void write(String name, WholeFile.Content content) throws IOException {
    Path target = path(name);
    Path partial = new Path(target.getParent(), "." + UUID.randomUUID() + PARTIAL);
    try {
      try (OutputStream out = files().create(partial)) {
        content.writeTo(out);
      }
      // Most of Hadoop's file systems refuse to rename onto a file.
      if (!files().rename(partial, target) && !(delete(name) && files().rename(partial, target))) {
        throw new IOException("cannot rename " + partial + " to " + target);
      }
    } finally {
      files().delete(partial, false);
    }
  }

  @Override
  public InputStream read(String name) throws IOException {
    return files().open(path(name));
  }

  @Override
  public long size(String name) throws IOException {
    return files().getFileStatus(path(name)).getLen();
  }

  @Override
  public boolean delete(String name) throws IOException {
    return files().delete(path(name), false);
  }
}
