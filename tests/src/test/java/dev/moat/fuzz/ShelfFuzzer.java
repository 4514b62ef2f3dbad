package dev.moat.fuzz;

import dev.moat.cache.Shelves;
import dev.moat.program.codec.Digest;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Any bytes are either refused, or are a shelf that survives being written and read again. The
 * input is tried as the stored form, with and without a right checksum, and as the plain form.
 */
public final class ShelfFuzzer {
  private static final Digest KEY = new Digest(1, 2);

  private ShelfFuzzer() {}

  static List<byte[]> seeds() throws IOException {
    List<byte[]> seeds = new ArrayList<>();
    for (byte[] stored : Subject.filledCache().values()) {
      seeds.add(Shelves.plain(stored));
      seeds.add(Arrays.copyOfRange(stored, Integer.BYTES, stored.length));
    }
    return seeds;
  }

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    for (byte[] stored :
        List.of(input, Shelves.withChecksum(KEY, input), Shelves.stored(KEY, input))) {
      byte[] once = Shelves.rewritten(KEY, stored);
      if (once != null && !Arrays.equals(once, Shelves.rewritten(KEY, once))) {
        throw new AssertionError("a shelf changed on being written and read");
      }
    }
  }
}
