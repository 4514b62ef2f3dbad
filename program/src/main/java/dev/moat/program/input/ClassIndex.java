package dev.moat.program.input;

import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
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

  private final List<Indexed> classes;
  private final List<String> subclasses = new ArrayList<>();
  private final Map<String, RoaringBitmap> subtypes = new HashMap<>();

  /**
   * One class.
   *
   * @param parents its superclass, if it has one, and then its interfaces
   * @param mentions the sorted hash codes of the types that it mentions
   */
  private record Indexed(String name, List<String> parents, int[] mentions) {
    static Indexed of(ClassEntry entry) {
      ClassReader reader = new ClassReader(entry.bytes());
      List<String> parents = new ArrayList<>(Arrays.asList(reader.getInterfaces()));
      if (reader.getSuperName() != null) {
        parents.add(0, reader.getSuperName());
      }
      ClassSynopsis known = entry.synopsis();
      return new Indexed(
          reader.getClassName(),
          parents,
          known != null ? known.mentions() : mentionedTypes(reader));
    }
  }

  private ClassIndex(List<Indexed> classes) {
    this.classes = classes;
    for (int id = 0; id < classes.size(); id++) {
      List<String> parents = classes.get(id).parents();
      if (!parents.isEmpty() && !parents.get(0).equals(Types.OBJECT)) {
        subclasses.add(classes.get(id).name());
      }
      for (String parent : parents) {
        subtypes.computeIfAbsent(parent, key -> new RoaringBitmap()).add(id);
      }
    }
  }

  /** Indexes class files that are known to be readable. */
  public static ClassIndex of(List<ClassEntry> classes) {
    return new ClassIndex(classes.stream().map(Indexed::of).toList());
  }

  static ClassIndex read(Decoder in) {
    return new ClassIndex(
        in.list(() -> new Indexed(in.string(), in.list(in::string), in.integers())));
  }

  Encoder write(Encoder out) {
    return out.list(
        classes,
        type ->
            out.string(type.name()).list(type.parents(), out::string).integers(type.mentions()));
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
        action.accept(classes.get(id).name());
      }
    }
  }

  /** Visits at least the classes that hold a literal of a type or make a lambda of it. */
  public void forEachMentioning(String type, Consumer<String> action) {
    int hash = type.hashCode();
    for (Indexed user : classes) {
      if (Arrays.binarySearch(user.mentions(), hash) >= 0) {
        action.accept(user.name());
      }
    }
  }
}
