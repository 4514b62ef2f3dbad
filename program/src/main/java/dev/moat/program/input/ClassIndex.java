package dev.moat.program.input;

import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Type;
import org.roaringbitmap.RoaringBitmap;

/**
 * For a group of classes, which of them extend or mention a type. It is built from constant pools
 * alone, which makes it cheap enough to build for a whole JDK.
 */
public final class ClassIndex {
  private static final int CLASS_TAG = 7;
  private static final int INVOKE_DYNAMIC_TAG = 18;

  private final List<String> names = new ArrayList<>();
  private final List<String> subclasses = new ArrayList<>();
  private final Map<String, RoaringBitmap> subtypes = new HashMap<>();

  /** For each class, the sorted hash codes of the types that it mentions. */
  private final List<int[]> mentions = new ArrayList<>();

  private ClassIndex() {}

  /** Indexes class files that are known to be readable. */
  public static ClassIndex of(List<ClassEntry> classes) {
    ClassIndex index = new ClassIndex();
    classes.forEach(entry -> index.add(new ClassReader(entry.bytes()), entry.synopsis()));
    return index;
  }

  private void add(ClassReader reader, @Nullable ClassSynopsis known) {
    int id = names.size();
    names.add(reader.getClassName());
    if (reader.getSuperName() != null) {
      if (!reader.getSuperName().equals(Types.OBJECT)) {
        subclasses.add(reader.getClassName());
      }
      subtypes.computeIfAbsent(reader.getSuperName(), key -> new RoaringBitmap()).add(id);
    }
    for (String parent : reader.getInterfaces()) {
      subtypes.computeIfAbsent(parent, key -> new RoaringBitmap()).add(id);
    }
    mentions.add(known != null ? known.mentions() : mentionedTypes(reader));
  }

  static int[] mentionedTypes(ClassReader reader) {
    char[] buffer = new char[reader.getMaxStringLength()];
    int[] hashes = new int[reader.getItemCount()];
    int count = 0;
    for (int item = 1; item < reader.getItemCount(); item++) {
      int offset = reader.getItem(item);
      int tag = offset == 0 ? 0 : reader.readByte(offset - 1);
      if (tag == CLASS_TAG) {
        hashes[count++] = reader.readUTF8(offset, buffer).hashCode();
      } else if (tag == INVOKE_DYNAMIC_TAG) {
        int nameAndType = reader.getItem(reader.readUnsignedShort(offset + 2));
        String result = Types.of(Type.getReturnType(reader.readUTF8(nameAndType + 2, buffer)));
        hashes[count++] = Objects.hashCode(result);
      }
    }
    Arrays.sort(hashes, 0, count);
    return Arrays.copyOf(hashes, count);
  }

  /** The classes whose superclass is not {@code Object}. */
  public List<String> subclasses() {
    return Collections.unmodifiableList(subclasses);
  }

  public void forEachDirectSubtype(String type, Consumer<String> action) {
    RoaringBitmap ids = subtypes.get(type);
    if (ids != null) {
      for (int id : ids) {
        action.accept(names.get(id));
      }
    }
  }

  /** Visits at least the classes that hold a literal of a type or make a lambda of it. */
  public void forEachMentioning(String type, Consumer<String> action) {
    for (int id = 0; id < names.size(); id++) {
      if (Arrays.binarySearch(mentions.get(id), type.hashCode()) >= 0) {
        action.accept(names.get(id));
      }
    }
  }
}
