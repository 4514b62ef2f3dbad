package dev.moat.spark;

import dev.moat.api.Moat;
import dev.moat.api.MoatCache;
import dev.moat.report.files.UserError;
import java.io.BufferedOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.UUID;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.SparkFiles;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The archive that each executor gets once: the class library of the driver's JDK, and a cache that
 * holds its summaries.
 *
 * <p>Verdicts hold for the JDK that was analysed, so an executor never analyses its own. The
 * summaries are made by this very jar, since a cache ignores the entries of other code.
 */
final class Shipment implements AutoCloseable {
  static final String JDK = "jdk";
  static final String CACHE = "cache";

  private static final Logger LOG = LoggerFactory.getLogger(Shipment.class);
  private static final String SUFFIX = ".zip";

  private final Options options;
  private final Library library;
  private final String name;
  private final Path scratch;

  /** Checks the options, and names the shipment after them, the JDK and the build of Moat. */
  Shipment(Options options, Path jdk) {
    this.options = options;
    try (Moat empty = options.builder(jdk, List.of()).open()) {
      String identity = empty.fingerprint() + options.packages();
      name = "moat-" + UUID.nameUUIDFromBytes(identity.getBytes(StandardCharsets.UTF_8));
    }
    library = Library.of(jdk, options.packages());
    try {
      scratch = Files.createTempDirectory("moat");
    } catch (IOException e) {
      throw new UserError(FileUtils.getTempDirectory().toPath(), e);
    }
  }

  String name() {
    return name;
  }

  /** Makes the summaries, and returns the archive. */
  Path pack() {
    Path cache = scratch.resolve(CACHE);
    try (MoatCache summaries = MoatCache.open(cache, MoatCache.DEFAULT_MAX_BYTES, LOG::warn);
        Moat moat = options.builder(library.home(), List.of()).cache(summaries).open()) {
      library.classes().parallelStream()
          .flatMap(type -> moat.methods(type).stream())
          .forEach(moat::summary);
      LOG.info("shipping the summaries of {} methods", moat.statistics().methodsAnalyzed());
    }
    Path archive = scratch.resolve(name + SUFFIX);
    try (ZipOutputStream zip =
        new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(archive)))) {
      // Spark unpacks it on every executor, and a cluster's network is faster than inflating.
      zip.setLevel(Deflater.NO_COMPRESSION);
      add(zip, JDK, library.home(), library.files());
      add(zip, CACHE, cache, filesBelow(cache));
    } catch (IOException e) {
      throw new UserError(archive, e);
    }
    return archive;
  }

  private static void add(ZipOutputStream zip, String directory, Path root, List<Path> files)
      throws IOException {
    for (Path file : files) {
      String path = root.relativize(file).toString().replace(File.separatorChar, '/');
      zip.putNextEntry(new ZipEntry(directory + "/" + path));
      Files.copy(file, zip);
    }
  }

  private static List<Path> filesBelow(Path directory) {
    return Files.isDirectory(directory)
        ? FileUtils.listFiles(directory.toFile(), null, true).stream().map(File::toPath).toList()
        : List.of();
  }

  /**
   * On an executor, gives the shipment a home that outlives the job, unless an earlier job or
   * another executor of the machine has done so.
   */
  static Path install(String name, Path cacheDirectory) {
    Path unpacked = Path.of(SparkFiles.get(name + SUFFIX));
    Path home = cacheDirectory.resolve("spark").resolve(name);
    Path partial = home.resolveSibling("." + UUID.randomUUID());
    try {
      if (!Files.isDirectory(home)) {
        FileUtils.copyDirectory(unpacked.toFile(), partial.toFile());
        // A receipt knows a JDK by its files' times, and should hold on any executor.
        for (Path file : filesBelow(partial.resolve(JDK))) {
          Files.setLastModifiedTime(file, FileTime.fromMillis(0));
        }
        Files.move(partial, home, StandardCopyOption.ATOMIC_MOVE);
      }
    } catch (IOException e) {
      FileUtils.deleteQuietly(partial.toFile());
      if (!Files.isDirectory(home)) {
        LOG.warn("cannot write {}, so the cache ends with this executor: {}", home, e.toString());
        return unpacked;
      }
    }
    return home;
  }

  @Override
  public void close() {
    FileUtils.deleteQuietly(scratch.toFile());
  }
}
