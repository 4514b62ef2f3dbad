package dev.moat.callgraph.reach;

import dev.moat.callgraph.Dispatcher;
import dev.moat.program.Hierarchy;
import dev.moat.program.Program;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Member;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * The targets that can be seen of a virtual call that may have others: what it runs on the type
 * that it names, and on each subtype in the inputs and the class path. Not thread-safe.
 */
final class SeenOverrides {
  private final Hierarchy hierarchy;
  private final Dispatcher dispatcher;
  private final Map<MethodRef, List<Member>> known = new HashMap<>();

  SeenOverrides(Hierarchy hierarchy, Dispatcher dispatcher) {
    this.hierarchy = hierarchy;
    this.dispatcher = dispatcher;
  }

  List<Member> of(MethodRef method) {
    return known.computeIfAbsent(method, this::search);
  }

  private List<Member> search(MethodRef method) {
    Member resolved = hierarchy.resolve(method);
    if (resolved == null || resolved.isStatic()) {
      return List.of();
    }
    return subtypes(method.owner()).stream()
        .map(type -> hierarchy.select(type, resolved))
        .filter(Objects::nonNull)
        .filter(member -> !member.isAbstract())
        .distinct()
        .toList();
  }

  private NavigableSet<String> subtypes(String type) {
    Program program = hierarchy.program();
    NavigableSet<String> found = new TreeSet<>(List.of(type));
    if (program.isJdkClass(type)) {
      // A walk down from Object would read the whole JDK.
      program.ownClasses().stream()
          .flatMap(
              file ->
                  Stream.concat(Stream.of(file.name()), file.traits().lambdas().keySet().stream()))
          .filter(name -> hierarchy.fit(name, type) == Hierarchy.Fit.YES)
          .forEach(found::add);
      return found;
    }
    Deque<String> pending = new ArrayDeque<>(found);
    while (!pending.isEmpty()) {
      ClassFile file = program.find(pending.remove());
      if (file != null) {
        dispatcher.directSubtypes(file).stream().filter(found::add).forEach(pending::add);
      }
    }
    return found;
  }
}
