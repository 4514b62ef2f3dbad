package dev.moat.fuzz;

import dev.moat.cache.Shelves;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Digest;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Analyses with a cache whose entries were changed behind their checksums. The input is a list of
 * changes, each a shelf, a position and a byte.
 *
 * <p>No parser may let an exception out, hang, or use up the heap or the stack. An entry that still
 * parses is believed, so what the analysis makes of it is not judged: that is the checksum's job.
 */
public final class EntryFuzzer {
  private static final int CHANGE_BYTES = 4;
  private static final Map<Digest, byte[]> FILLED = Subject.filledCache();
  private static final List<Digest> KEYS = List.copyOf(FILLED.keySet());

  private EntryFuzzer() {}

  static List<byte[]> seeds() {
    return List.of(new byte[] {0, 0, 40, -1}, new byte[] {1, 0, 99, 127, 2, 1, 7, 0, 3, 2, 0, 9});
  }

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    Map<Digest, byte[]> buckets = new HashMap<>(FILLED);
    for (ByteBuffer changes = ByteBuffer.wrap(input); changes.remaining() >= CHANGE_BYTES; ) {
      Digest key = KEYS.get(Byte.toUnsignedInt(changes.get()) % KEYS.size());
      byte[] plain = Shelves.plain(buckets.get(key));
      plain[changes.getChar() % plain.length] = changes.get();
      buckets.put(key, Shelves.stored(key, plain));
    }
    try {
      Subject.analyze(buckets);
    } catch (RuntimeException e) {
      if (isFromParser(e)) {
        throw e;
      }
    }
  }

  private static boolean isFromParser(Throwable thrown) {
    return thrown != null
        && (isFromParser(thrown.getCause())
            || Arrays.stream(thrown.getStackTrace())
                .map(StackTraceElement::getClassName)
                .anyMatch(name -> name.equals(Decoder.class.getName()) || name.endsWith("Codec")));
  }
}
