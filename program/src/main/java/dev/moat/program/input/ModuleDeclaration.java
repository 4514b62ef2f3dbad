package dev.moat.program.input;

import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ModuleVisitor;
import org.objectweb.asm.Opcodes;

/**
 * What a {@code module-info.class} says about packages. It is read with ASM because the running JDK
 * refuses the descriptors of a newer one.
 *
 * @param exports for each exported package, the modules it is for; empty if it is for all
 */
record ModuleDeclaration(Set<String> packages, Map<String, Set<String>> exports) {
  static ModuleDeclaration read(byte[] bytes) throws IOException {
    ModuleDeclaration module = new ModuleDeclaration(new HashSet<>(), new HashMap<>());
    ModuleVisitor collector =
        new ModuleVisitor(Opcodes.ASM9) {
          @Override
          public void visitPackage(String pkg) {
            module.packages.add(pkg);
          }

          @Override
          public void visitExport(String pkg, int access, String @Nullable ... modules) {
            module.exports.put(pkg, modules == null ? Set.of() : Set.of(modules));
          }
        };
    ClassVisitor visitor =
        new ClassVisitor(Opcodes.ASM9) {
          @Override
          public ModuleVisitor visitModule(String name, int access, @Nullable String version) {
            return collector;
          }
        };
    try {
      new ClassReader(bytes).accept(visitor, 0);
    } catch (IllegalArgumentException e) {
      throw new IOException("this JDK is newer than Moat can read: " + e.getMessage(), e);
    }
    return module;
  }
}
