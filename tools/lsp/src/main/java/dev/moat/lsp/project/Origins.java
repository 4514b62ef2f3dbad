package dev.moat.lsp.project;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** Which input holds each class, and when the class was written there. */
final class Origins {
  private static final String SUFFIX = ".class";

  private final Map<String, Origin> origins = new HashMap<>();

  record Origin(Path input, FileTime time) {}

  Origins(Stamp stamp) {
    for (Path input : stamp.inputs()) {
      stamp
          .files()
          .forEach(
              (file, version) -> {
                if (file.startsWith(input)) {
                  Origin origin = new Origin(input, version.time());
                  entries(input, file).forEach(entry -> add(entry, origin));
                }
              });
    }
  }

  Optional<Origin> of(String className) {
    return Optional.ofNullable(origins.get(className));
  }

  private void add(String entry, Origin origin) {
    if (entry.endsWith(SUFFIX)) {
      String path = entry.replaceFirst("^(BOOT-INF|WEB-INF)/classes/", "");
      origins.put(path.substring(0, path.length() - SUFFIX.length()).replace('/', '.'), origin);
    }
  }

  private static List<String> entries(Path input, Path file) {
    if (Trees.name(file).endsWith(SUFFIX) || Files.isDirectory(file)) {
      return List.of(input.relativize(file).toString().replace(File.separatorChar, '/'));
    }
    try (ZipFile jar = new ZipFile(file.toFile())) {
      return jar.stream().map(ZipEntry::getName).toList();
    } catch (IOException | IllegalArgumentException e) {
      // The analysis names a jar that cannot be read.
      return List.of();
    }
  }
}
