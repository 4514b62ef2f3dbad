package dev.moat.bench.optimize;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashSet;
import java.util.Set;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;

/** {@code MergeJars OUT IN...} makes one unsigned jar of a program, as a shading plug-in would. */
public final class MergeJars {
  private MergeJars() {}

  public static void main(String[] arguments) throws IOException {
    Set<String> names = new HashSet<>();
    try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(Path.of(arguments[0])))) {
      for (int i = 1; i < arguments.length; i++) {
        try (ZipFile jar = new ZipFile(arguments[i])) {
          for (ZipEntry entry : Collections.list(jar.entries())) {
            if (!entry.getName().matches("META-INF/[^/]+\\.(SF|RSA|DSA|EC)")
                && names.add(entry.getName())) {
              out.putNextEntry(new ZipEntry(entry.getName()));
              jar.getInputStream(entry).transferTo(out);
            }
          }
        }
      }
    }
  }
}
