package dev.moat.server.upload;

import dev.moat.bytecode.ArchiveLimits;
import dev.moat.server.store.Limits;
import dev.moat.server.store.RefusedRequest;
import dev.moat.server.store.RefusedRequest.Reason;
import dev.moat.server.store.Scratch;
import dev.moat.server.store.Upload;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Enumeration;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/**
 * Holds all files of one upload to the limits on size, entries and nesting. An archive may lie
 * about its sizes, so each entry is really unpacked, and dropped.
 *
 * <p>Damage inside an archive is let through: the analysis lists it as a problem.
 */
final class ArchiveCheck {

  private final Limits limits;
  private final Scratch scratch;
  private final byte[] buffer = new byte[32 << 10];
  private long bytes;
  private long entries;

  ArchiveCheck(Limits limits, Scratch scratch) {
    this.limits = limits;
    this.scratch = scratch;
  }

  void add(Upload.Part part, Path file) throws IOException {
    if (part.bytes() == 0) {
      throw new RefusedRequest(Reason.BAD_INPUT, part.name() + ": the file is empty");
    }
    if (part.suffix().equals(".class") && part.role() != Upload.Role.SOURCES) {
      count(part.name(), part.bytes());
    } else if (!addArchive(part.name(), file, 0)) {
      throw new RefusedRequest(Reason.BAD_INPUT, part.name() + ": not a jar or zip file");
    }
  }

  private boolean addArchive(String name, Path file, int depth) throws IOException {
    try (ZipFile zip = open(file)) {
      if (zip == null) {
        return false;
      }
      entries += zip.size();
      if (entries > limits.entries()) {
        throw new RefusedRequest(
            Reason.TOO_LARGE,
            name + ": the upload has more than the limit of " + limits.entries() + " entries");
      }
      for (Enumeration<? extends ZipEntry> all = zip.entries(); all.hasMoreElements(); ) {
        addEntry(name, zip, all.nextElement(), depth);
      }
      return true;
    } catch (IllegalArgumentException undecodableName) {
      return false;
    }
  }

  private static @Nullable ZipFile open(Path file) {
    try {
      return new ZipFile(file.toFile());
    } catch (IOException notAZip) {
      return null;
    }
  }

  private void addEntry(String archive, ZipFile zip, ZipEntry entry, int depth) throws IOException {
    if (entry.getSize() > limits.unpackedBytes() - bytes) {
      throw unpacksTooFar(archive);
    }
    if (!ArchiveLimits.isArchive(entry.getName())) {
      unpack(archive, zip, entry, OutputStream.nullOutputStream());
      return;
    }
    String name = archive + "!/" + entry.getName();
    if (depth == ArchiveLimits.MAX_NESTING) {
      throw new RefusedRequest(
          Reason.TOO_LARGE,
          name + ": nested deeper than the limit of " + ArchiveLimits.MAX_NESTING + " archives");
    }
    Path copy = scratch.file("nested-" + depth);
    try (OutputStream out = Files.newOutputStream(copy)) {
      unpack(archive, zip, entry, out);
    }
    addArchive(name, copy, depth + 1);
    Files.delete(copy);
  }

  private void unpack(String archive, ZipFile zip, ZipEntry entry, OutputStream out)
      throws IOException {
    try (InputStream in = zip.getInputStream(entry)) {
      for (int length = read(in); length >= 0; length = read(in)) {
        count(archive, length);
        out.write(buffer, 0, length);
      }
    }
  }

  /** A damaged entry ends where the damage starts. */
  private int read(InputStream in) {
    try {
      return in.read(buffer);
    } catch (IOException damaged) {
      return -1;
    }
  }

  private void count(String name, long length) {
    bytes += length;
    if (bytes > limits.unpackedBytes()) {
      throw unpacksTooFar(name);
    }
  }

  private RefusedRequest unpacksTooFar(String name) {
    String limit = Limits.describe(limits.unpackedBytes());
    return new RefusedRequest(
        Reason.TOO_LARGE, name + ": the upload unpacks to more than the limit of " + limit);
  }
}
