package dev.moat.fuzz;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The fuzz targets hold on their seeds, and on a fixed series of changes to them. */
class FuzzTest {
  private static final int MAX_PIECE = 12;

  @ParameterizedTest
  @CsvSource({"MODEL, 200", "SHELF, 1000", "ENTRY, 100"})
  void holdsOnChangedSeeds(Target target, int count) throws IOException {
    List<byte[]> seeds = target.seeds();
    Random random = new Random(target.ordinal());
    for (int i = 0; i < count; i++) {
      byte[] seed = seeds.get(i % seeds.size());
      byte[] input =
          i < seeds.size() ? seed : changed(seed, seeds.get(random.nextInt(seeds.size())), random);
      assertDoesNotThrow(() -> target.test(input), () -> HexFormat.of().formatHex(input));
    }
  }

  /** Sets one byte, or puts a piece of another seed in place of a piece of this one. */
  private static byte[] changed(byte[] seed, byte[] other, Random random) {
    int at = random.nextInt(seed.length);
    if (random.nextBoolean()) {
      byte[] copy = seed.clone();
      copy[at] = (byte) random.nextInt();
      return copy;
    }
    int resume = Math.min(seed.length, at + random.nextInt(MAX_PIECE));
    int from = random.nextInt(other.length);
    ByteArrayOutputStream spliced = new ByteArrayOutputStream();
    spliced.write(seed, 0, at);
    spliced.write(other, from, Math.min(other.length - from, random.nextInt(MAX_PIECE)));
    spliced.write(seed, resume, seed.length - resume);
    return spliced.toByteArray();
  }
}
