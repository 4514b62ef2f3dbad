package dev.moat.program.symbol;

import org.jspecify.annotations.Nullable;

/**
 * Shares equal names. Flows and summaries keep names for as long as a program is open and compare
 * them all the time, so one copy of each saves both memory and time. A name may push another out of
 * its slot, which keeps the table small and costs only a second copy. Thread-safe, since a race
 * does no more than that.
 */
public final class NameTable {
  private static final @Nullable String[] TABLE = new String[1 << 18];

  private NameTable() {}

  /** An equal string, which is most often the one that others have got. */
  public static String shared(String name) {
    int slot = slot(name.hashCode());
    String known = TABLE[slot];
    if (name.equals(known)) {
      return known;
    }
    TABLE[slot] = name;
    return name;
  }

  /** The shared string that some ASCII bytes spell, if there is one. It allocates nothing. */
  public static @Nullable String find(byte[] bytes, int start, int length) {
    int hash = 0;
    for (int i = 0; i < length; i++) {
      hash = hash * 31 + bytes[start + i];
    }
    String known = TABLE[slot(hash)];
    if (known == null || known.length() != length) {
      return null;
    }
    for (int i = 0; i < length; i++) {
      if (known.charAt(i) != bytes[start + i]) {
        return null;
      }
    }
    return known;
  }

  private static int slot(int hash) {
    return (hash ^ (hash >>> 16)) & (TABLE.length - 1);
  }
}
