package dev.moat.optimizer.classes;

import com.google.common.base.Suppliers;
import com.google.common.collect.HashMultimap;
import com.google.common.collect.SetMultimap;
import dev.moat.api.ProgramStructure;
import java.util.Set;
import java.util.function.Supplier;
import org.objectweb.asm.ClassReader;

/** The methods that any class of the input or the class path names. Read when first asked. */
public final class CalledMethods {
  /** The tag of a class's method in a constant pool (JVMS 4.4). */
  private static final int METHOD_REF = 10;

  private final Supplier<SetMultimap<String, String>> owners;

  CalledMethods(ProgramStructure structure) {
    this.owners = Suppliers.memoize(() -> read(structure));
  }

  /** The classes on which a method of some name is called. */
  public Set<String> ownersOf(String name) {
    return owners.get().get(name);
  }

  private static SetMultimap<String, String> read(ProgramStructure structure) {
    SetMultimap<String, String> owners = HashMultimap.create();
    for (String name : structure.subtypes("java.lang.Object")) {
      if (!structure.isJdkClass(name)) {
        structure.classFile(name).ifPresent(bytes -> read(new ClassReader(bytes), owners));
      }
    }
    return owners;
  }

  private static void read(ClassReader reader, SetMultimap<String, String> owners) {
    char[] buffer = new char[reader.getMaxStringLength()];
    for (int item = 1; item < reader.getItemCount(); item++) {
      int at = reader.getItem(item);
      if (at > 0 && reader.readByte(at - 1) == METHOD_REF) {
        int nameAndType = reader.getItem(reader.readUnsignedShort(at + Short.BYTES));
        owners.put(reader.readUTF8(nameAndType, buffer), reader.readClass(at, buffer));
      }
    }
  }
}
