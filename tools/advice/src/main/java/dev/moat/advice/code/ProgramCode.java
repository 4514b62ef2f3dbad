package dev.moat.advice.code;

import dev.moat.api.MethodId;
import dev.moat.api.ProgramStructure;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The bytecode of an open program, parsed on demand. Not thread-safe. */
public final class ProgramCode {
  private final ProgramStructure structure;
  private final Set<String> inputs;
  private final Map<String, Optional<ClassCode>> classes = new HashMap<>();

  public ProgramCode(ProgramStructure structure) {
    this.structure = structure;
    this.inputs = new LinkedHashSet<>(structure.inputClasses());
  }

  public ProgramStructure structure() {
    return structure;
  }

  /** The classes of the inputs, sorted. */
  public Set<String> inputs() {
    return inputs;
  }

  /** Empty if the class is missing or damaged. */
  public Optional<ClassCode> find(String className) {
    return classes.computeIfAbsent(className, this::parse);
  }

  private Optional<ClassCode> parse(String className) {
    try {
      return structure.classFile(className).map(ClassCode::new);
    } catch (RuntimeException e) {
      // ASM meets damage with whatever exception comes first. The report lists it as a problem.
      return Optional.empty();
    }
  }

  public Optional<DataFlow> method(MethodId id) {
    return find(id.className()).flatMap(owner -> owner.method(id.name(), id.descriptor()));
  }

  /** The declaration that a call names. */
  public Optional<MethodId> resolve(Instruction call) {
    return call.isCall() && !call.owner().startsWith("[")
        ? structure.resolve(new MethodId(call.owner(), call.name(), call.descriptor()))
        : Optional.empty();
  }

  /** The code of the method that a call names, which an override may replace. */
  public Optional<DataFlow> callee(Instruction call) {
    return resolve(call).flatMap(this::method);
  }

  public boolean isSubtype(String className, String supertype) {
    return !className.isEmpty()
        && !className.endsWith("]")
        && structure.isSubtype(className, supertype).orElse(false);
  }
}
