package dev.moat.bench.hostile;

import java.io.IOException;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** A jar that is being written. */
record Entries(ZipOutputStream zip) {
  void add(Draft type) throws IOException {
    add(type.name() + ".class", type.toBytes(), 1);
  }

  /** It is stored, since starting the compressor would take most of the time. */
  void addEmpty(String name) throws IOException {
    ZipEntry entry = new ZipEntry(name);
    entry.setMethod(ZipEntry.STORED);
    entry.setSize(0);
    entry.setCrc(0);
    zip.putNextEntry(entry);
  }

  /** Adds an entry that holds the same bytes a number of times. */
  void add(String name, byte[] bytes, int times) throws IOException {
    zip.putNextEntry(new ZipEntry(name));
    for (int i = 0; i < times; i++) {
      zip.write(bytes);
    }
  }
}
