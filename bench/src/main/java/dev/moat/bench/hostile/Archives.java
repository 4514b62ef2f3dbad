package dev.moat.bench.hostile;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.zip.ZipOutputStream;
import org.objectweb.asm.Opcodes;

/** Jars that are far larger inside than they look. Sizes are in megabytes, unpacked. */
final class Archives {
  private static final int MEGABYTE = 1 << 20;
  private static final int MEGABYTES_PER_ENTRY = 32;

  private Archives() {}

  /** A valid class that is all code. */
  static void hugeClass(Entries jar, int megabytes) throws IOException {
    Draft huge = Draft.ofClass("Huge", Draft.OBJECT);
    for (int i = 0; i < megabytes * MEGABYTE / Methods.MAX_BYTES; i++) {
      huge.staticMethod(
          "m" + i,
          code -> {
            for (int bytes = 0; bytes < Methods.MAX_BYTES; bytes++) {
              code.op(Opcodes.NOP);
            }
            code.load(0).giveBack();
          });
    }
    jar.add(huge);
    addMain(jar);
  }

  static void hugeManifest(Entries jar, int megabytes) throws IOException {
    StringBuilder text = new StringBuilder("Manifest-Version: 1.0\n\n");
    for (int i = 0; text.length() < megabytes * MEGABYTE; i++) {
      text.append("Name: ").append(i).append("\nA: b\n\n");
    }
    jar.add("META-INF/MANIFEST.MF", text.toString().getBytes(UTF_8), 1);
    addMain(jar);
  }

  static void bomb(Entries jar, int megabytes) throws IOException {
    for (int i = 0; i < megabytes / MEGABYTES_PER_ENTRY; i++) {
      jar.add("Zero" + i + ".class", new byte[MEGABYTE], MEGABYTES_PER_ENTRY);
    }
    addMain(jar);
  }

  static void nestedBomb(Entries jar, int megabytes) throws IOException {
    ByteArrayOutputStream nested = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(nested)) {
      bomb(new Entries(zip), MEGABYTES_PER_ENTRY);
    }
    for (int i = 0; i < megabytes / MEGABYTES_PER_ENTRY; i++) {
      jar.add("lib/" + i + ".jar", nested.toByteArray(), 1);
    }
    addMain(jar);
  }

  /** Empty class files, which unpack to nothing. */
  static void manyEntries(Entries jar, int entries) throws IOException {
    for (int i = 0; i < entries; i++) {
      jar.addEmpty(i + ".class");
    }
    addMain(jar);
  }

  private static void addMain(Entries jar) throws IOException {
    jar.add(
        Draft.main().staticMethod("run", code -> code.make(Draft.MAIN).keep().load(0).giveBack()));
  }
}
