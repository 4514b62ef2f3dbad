package dev.moat.program.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.IntConsumer;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;

/**
 * For a group of classes, which of them name a member or hold a text. It is built from constant
 * pools alone, and keeps hash codes, so an answer may have too many classes but never too few.
 */
public final class MemberIndex {
  private static final int STRING_TAG = 8;
  private static final int FIELD_TAG = 9;
  private static final int INTERFACE_METHOD_TAG = 11;

  private final List<String> names = new ArrayList<>();

  /** A key in the upper half, and the number of a class in the lower. Sorted. */
  private final long[] uses;

  private final IntConsumer asked;

  /**
   * Indexes class files that are known to be readable.
   *
   * @param asked is told the key of each question
   */
  public MemberIndex(List<ClassEntry> classes, IntConsumer asked) {
    this.asked = asked;
    LongStream.Builder found = LongStream.builder();
    for (ClassEntry entry : classes) {
      ClassReader reader = new ClassReader(entry.bytes());
      ClassSynopsis known = entry.synopsis();
      for (int key : known != null ? known.members() : keysOf(reader)) {
        found.add((long) key << Integer.SIZE | names.size());
      }
      names.add(reader.getClassName());
    }
    uses = found.build().toArray();
    Arrays.sort(uses);
  }

  /** Whether two versions of a class name the same members and texts. */
  public static boolean indexesAlike(ClassEntry first, ClassEntry second) {
    return Arrays.equals(
        keysOf(new ClassReader(first.bytes())), keysOf(new ClassReader(second.bytes())));
  }

  static int[] keysOf(ClassReader reader) {
    char[] buffer = new char[reader.getMaxStringLength()];
    int[] keys = new int[reader.getItemCount()];
    int count = 0;
    for (int item = 1; item < reader.getItemCount(); item++) {
      int offset = reader.getItem(item);
      int tag = offset == 0 ? 0 : reader.readByte(offset - 1);
      try {
        if (tag == STRING_TAG) {
          keys[count] = key(reader.readUTF8(offset, buffer), "");
          count++;
        } else if (tag >= FIELD_TAG && tag <= INTERFACE_METHOD_TAG) {
          int nameAndType = reader.getItem(reader.readUnsignedShort(offset + 2));
          keys[count] =
              key(reader.readUTF8(nameAndType, buffer), reader.readUTF8(nameAndType + 2, buffer));
          count++;
        }
      } catch (IndexOutOfBoundsException unused) {
        // The class was read whole, so no instruction uses a malformed constant.
      }
    }
    Arrays.sort(keys, 0, count);
    int distinct = 0;
    for (int i = 0; i < count; i++) {
      if (distinct == 0 || keys[i] != keys[distinct - 1]) {
        keys[distinct++] = keys[i];
      }
    }
    return Arrays.copyOf(keys, distinct);
  }

  /** The classes that may name a field or method of any owner, sorted. */
  public SortedSet<String> naming(String name, String descriptor) {
    int key = key(name, descriptor);
    asked.accept(key);
    return withKey(key);
  }

  /** The answer to the question that has a key. */
  public SortedSet<String> withKey(int key) {
    long first = (long) key << Integer.SIZE;
    int found = Arrays.binarySearch(uses, first);
    SortedSet<String> classes = new TreeSet<>();
    for (int i = found < 0 ? -found - 1 : found;
        i < uses.length && uses[i] >> Integer.SIZE == first >> Integer.SIZE;
        i++) {
      classes.add(names.get((int) uses[i]));
    }
    return classes;
  }

  /** The classes that may hold a string constant, sorted. */
  public SortedSet<String> holding(String text) {
    return naming(text, "");
  }

  private static int key(@Nullable String name, @Nullable String descriptor) {
    return Objects.hashCode(name) * 31 + Objects.hashCode(descriptor);
  }
}
