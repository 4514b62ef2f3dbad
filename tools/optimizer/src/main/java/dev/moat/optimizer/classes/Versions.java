package dev.moat.optimizer.classes;

import dev.moat.api.ProgramStructure;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.objectweb.asm.ClassReader;

/**
 * The classes of which a jar holds several versions. The analysis sees at most one of each, but no
 * call is inlined that another could receive.
 */
final class Versions {
  private final ProgramStructure structure;
  private final Set<String> names;

  /** The direct supertypes of all versions, other than these classes themselves. */
  private final Set<String> parents = new HashSet<>();

  private boolean unreadable;

  Versions(ProgramStructure structure, Map<String, List<byte[]>> classFiles) {
    this.structure = structure;
    this.names = classFiles.keySet();
    classFiles.values().forEach(versions -> versions.forEach(this::addParents));
    parents.removeAll(names);
  }

  private void addParents(byte[] classFile) {
    try {
      ClassReader reader = new ClassReader(classFile);
      parents.addAll(List.of(reader.getSuperName()));
      parents.addAll(List.of(reader.getInterfaces()));
    } catch (RuntimeException e) {
      unreadable = true;
    }
  }

  boolean has(String name) {
    return names.contains(name);
  }

  /** Whether a version may lie below a type, or hold a lambda that does. */
  boolean mayOverrideIn(ClassInfo type) {
    return unreadable
        || (type.isInterface() && !names.isEmpty())
        || parents.stream().anyMatch(parent -> mayBeBelow(parent, type.name()));
  }

  /** Whether a class may inherit from one of them. */
  boolean decideMethodsOf(String name) {
    return names.stream().anyMatch(other -> mayBeBelow(name, other));
  }

  private boolean mayBeBelow(String name, String other) {
    return structure.isSubtype(Classes.external(name), Classes.external(other)).orElse(true);
  }
}
