package dev.moat.callgraph.reach.steady;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.types.context.ContextTypes;
import dev.moat.callgraph.types.context.TypedCall;
import dev.moat.program.Hierarchy;
import dev.moat.program.Program;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Member;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds the stores that the inputs have for a field of their own, wherever those are. */
record InputStores(ContextTypes types) {
  /** How many calls are entered to see where a value comes from. */
  private static final int MAX_CALLS = 3;

  boolean isInput(String className) {
    return types.hierarchy().program().reported().containsKey(className);
  }

  /** Whether the class initialiser, or else every constructor, has a store for a field. */
  boolean isInitialised(FieldRef field) {
    Set<MethodRef> writers =
        of(field).stream().map(store -> store.body().call().method()).collect(Collectors.toSet());
    ClassFile owner = types.hierarchy().program().reported().get(field.owner());
    return owner != null
        && (writers.stream().anyMatch(writer -> writer.name().equals("<clinit>"))
            || owner.methods().stream()
                .map(Member::ref)
                .filter(MethodRef::isConstructor)
                .allMatch(writers::contains));
  }

  /** None for the field of a library. */
  List<Point> of(FieldRef field) {
    return (isInput(field.owner()) ? writers(field) : Stream.<Member>empty())
        .map(writer -> types.body(new TypedCall(writer, List.of())))
        .filter(Objects::nonNull)
        .flatMap(body -> new Point(body, 0, null, MAX_CALLS).all())
        .filter(store -> field.equals(store.stored()))
        .toList();
  }

  /** Where too many classes have a field of its name, all that know its class are searched. */
  private Stream<Member> writers(FieldRef field) {
    Hierarchy hierarchy = types.hierarchy();
    Program program = hierarchy.program();
    Collection<MethodRef> few = types.options().writers().inSight(field);
    if (few != null) {
      return few.stream().map(writer -> requireNonNull(program.declaration(writer)));
    }
    return program.memberIndex().naming(field.name(), field.descriptor()).stream()
        .filter(this::isInput)
        .map(name -> requireNonNull(program.find(name)))
        .filter(
            file ->
                Stream.concat(Stream.of(file.name()), file.references().stream())
                    .anyMatch(type -> hierarchy.fit(type, field.owner()) != Hierarchy.Fit.NO))
        .flatMap(file -> file.methods().stream());
  }
}
