package dev.moat.lsp.project;

import dev.moat.api.ProgramStructure;
import dev.moat.lsp.project.SourceIndex.SourceName;
import dev.moat.lsp.text.SourceText;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Pairs the classes of one build with the texts that they were compiled from. Thread-safe.
 *
 * <p>A class file has no hash of its source. So a file counts as compiled if it is no newer than a
 * class made from it. That text is then remembered for as long as those classes stay the same,
 * whatever is saved over it. Where neither helps, the lines of the classes mean nothing.
 */
public final class Pairing {
  private final ProgramStructure structure;
  private final Origins origins;
  private final SourceIndex index;
  private final Map<Path, Memory> memories;
  private final Map<String, SourceName> keys = new HashMap<>();
  private final Map<SourceName, List<String>> classes = new HashMap<>();
  private final Map<Path, Optional<CompiledFile>> compiled = new HashMap<>();

  /** What an earlier build knew of a file. */
  record Memory(Map<String, ByteBuffer> classFiles, CompiledFile file) {}

  Pairing(ProgramStructure structure, Stamp stamp, List<Path> roots, Map<Path, Memory> memories) {
    this.structure = structure;
    this.origins = new Origins(stamp);
    this.index = new SourceIndex(roots, stamp.inputs());
    this.memories = memories;
    for (String name : structure.inputClasses()) {
      String packageName = name.substring(0, Math.max(0, name.lastIndexOf('.')));
      structure
          .classFile(name)
          .flatMap(OutlineReader::sourceFile)
          .map(file -> new SourceName(packageName, file))
          .ifPresent(
              key -> {
                keys.put(name, key);
                classes.computeIfAbsent(key, first -> new ArrayList<>()).add(name);
              });
    }
  }

  /** Whether any class names its source file. */
  boolean hasDebugInformation() {
    return !keys.isEmpty();
  }

  /** The source file of a class of the inputs. */
  public synchronized Optional<Path> sourceOf(String className) {
    return Optional.ofNullable(keys.get(className))
        .flatMap(key -> origins.of(className).flatMap(origin -> index.find(key, origin.input())));
  }

  /** Whether a file has classes, but the text that they came from is not known. */
  public synchronized boolean isStale(Path file) {
    return compiled(file).isEmpty() && !classesOf(file).isEmpty();
  }

  /** A file as it was compiled; empty if it has no classes, or is stale. */
  public synchronized Optional<CompiledFile> compiled(Path file) {
    return compiled.computeIfAbsent(SourceIndex.identity(file), identity -> pair(file, identity));
  }

  private Optional<CompiledFile> pair(Path file, Path identity) {
    index.add(file);
    Map<String, ByteBuffer> classFiles = new TreeMap<>();
    for (String name : classesOf(file)) {
      structure.classFile(name).ifPresent(bytes -> classFiles.put(name, ByteBuffer.wrap(bytes)));
    }
    // The time is read after the text, so that a save in between makes the file stale.
    Optional<SourceText> text = SourceText.read(file);
    Map<String, Outline> current = current(classFiles, file);
    if (text.isPresent() && !current.isEmpty()) {
      CompiledFile found = new CompiledFile(text.get(), current.values());
      memories.put(identity, new Memory(classFiles, found));
      return Optional.of(found);
    }
    return Optional.ofNullable(memories.get(identity))
        .filter(memory -> memory.classFiles.equals(classFiles))
        .map(Memory::file);
  }

  private List<String> classesOf(Path file) {
    Optional<Path> identity = Optional.of(SourceIndex.identity(file));
    return index.keyOf(file).map(classes::get).orElse(List.of()).stream()
        .filter(name -> sourceOf(name).map(SourceIndex::identity).equals(identity))
        .toList();
  }

  /**
   * The classes written since the file was saved, and their relatives, which a compiler may leave
   * alone if they are unchanged. The others are left over from code that is gone.
   */
  private Map<String, Outline> current(Map<String, ByteBuffer> classFiles, Path file) {
    Map<String, Outline> current = new TreeMap<>();
    Deque<String> pending = new ArrayDeque<>();
    classFiles.keySet().stream().filter(name -> isNewer(name, file)).forEach(pending::add);
    while (!pending.isEmpty()) {
      String name = pending.remove();
      if (classFiles.containsKey(name) && !current.containsKey(name)) {
        structure
            .classFile(name)
            .flatMap(OutlineReader::outline)
            .ifPresent(
                outline -> {
                  current.put(name, outline);
                  pending.addAll(outline.relatives());
                });
      }
    }
    return current;
  }

  private boolean isNewer(String className, Path file) {
    try {
      FileTime saved = Files.getLastModifiedTime(file);
      return origins.of(className).filter(made -> made.time().compareTo(saved) >= 0).isPresent();
    } catch (IOException e) {
      return false;
    }
  }
}
