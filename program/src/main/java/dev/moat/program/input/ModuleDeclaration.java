package dev.moat.program.input;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.ModuleExportNode;

/**
 * What a {@code module-info.class} says about packages. It is read with ASM because the running JDK
 * refuses the descriptors of a newer one.
 *
 * @param exports for each exported package, the modules it is for; empty if it is for all
 */
record ModuleDeclaration(Set<String> packages, Map<String, Set<String>> exports) {
  static ModuleDeclaration read(byte[] bytes) throws IOException {
    ClassNode file = new ClassNode();
    try {
      new ClassReader(bytes).accept(file, 0);
    } catch (IllegalArgumentException e) {
      throw new IOException("this JDK is newer than Moat can read: " + e.getMessage(), e);
    }
    if (file.module == null) {
      throw new IOException("a module-info.class of this JDK declares no module");
    }
    Map<String, Set<String>> exports = new HashMap<>();
    for (ModuleExportNode export : orEmpty(file.module.exports)) {
      exports.put(export.packaze, Set.copyOf(orEmpty(export.modules)));
    }
    return new ModuleDeclaration(Set.copyOf(orEmpty(file.module.packages)), exports);
  }

  private static <T> List<T> orEmpty(@Nullable List<T> list) {
    return list == null ? List.of() : list;
  }
}
