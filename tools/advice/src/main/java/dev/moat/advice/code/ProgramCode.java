package dev.moat.advice.code;

import com.google.common.base.Suppliers;
import dev.moat.api.MethodId;
import dev.moat.api.ProgramStructure;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** The bytecode of an open program, parsed on demand. Not thread-safe. */
public final class ProgramCode {
  private static final int NAME_AND_TYPE = 12;

  private final Supplier<Map<String, Set<String>>> mentions = Suppliers.memoize(this::readMentions);
  private final ProgramStructure structure;
  private final Set<String> inputs;
  private final Map<String, Optional<ClassCode>> classes = new HashMap<>();

  public ProgramCode(ProgramStructure structure) {
    this.structure = structure;
    this.inputs = new LinkedHashSet<>(structure.inputClasses());
  }

  /** The classes of the inputs, sorted. */
  public Set<String> inputs() {
    return inputs;
  }

  /** Empty if the class is missing or damaged. */
  public Optional<ClassCode> find(String className) {
    return classes.computeIfAbsent(className, name -> read(name, ClassCode::new));
  }

  private <T> Optional<T> read(String className, Function<byte[], T> parser) {
    try {
      return structure.classFile(className).map(parser);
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

  /** The accesses with an opcode to the field of an instruction, in the class that it names. */
  public List<Instruction> accesses(Instruction field, int opcode) {
    return find(field.owner()).stream()
        .flatMap(
            owner ->
                owner.instructions(
                    node ->
                        node instanceof FieldInsnNode other
                            && other.getOpcode() == opcode
                            && other.name.equals(field.name())))
        .filter(access -> access.member().equals(field.member()))
        .toList();
  }

  /** Whether an instruction reads a static final field. */
  public boolean isConstantField(Instruction read) {
    return read.opcode() == Opcodes.GETSTATIC
        && find(read.owner()).stream()
            .flatMap(owner -> owner.node().fields.stream())
            .anyMatch(
                field -> field.name.equals(read.name()) && (field.access & Opcodes.ACC_FINAL) != 0);
  }

  /** What made the value of a static final field; for any other instruction, itself. */
  public Instruction initialiser(Instruction value) {
    List<Instruction> stores =
        isConstantField(value) ? accesses(value, Opcodes.PUTSTATIC) : List.of();
    return stores.size() == 1 ? stores.get(0).operand(0).orElse(value) : value;
  }

  /** The calls of the inputs that may run a method, and the method references that name it. */
  public List<Instruction> callers(DataFlow method) {
    MethodId id = method.id();
    return mentions.get().getOrDefault(id.name(), Set.of()).stream()
        .flatMap(name -> find(name).stream())
        .flatMap(owner -> owner.instructions(node -> mayName(node, id)))
        .toList();
  }

  private boolean mayName(AbstractInsnNode node, MethodId method) {
    if (node instanceof InvokeDynamicInsnNode dynamic) {
      return Arrays.stream(dynamic.bsmArgs)
          .anyMatch(
              argument ->
                  argument instanceof Handle handle && handle.getName().equals(method.name()));
    }
    if (node instanceof MethodInsnNode call
        && call.name.equals(method.name())
        && call.desc.equals(method.descriptor())) {
      String owner = call.owner.replace('/', '.');
      return isSubtype(owner, method.className()) || isSubtype(method.className(), owner);
    }
    return false;
  }

  /** The classes that name each member, read from constant pools so that no code is parsed. */
  private Map<String, Set<String>> readMentions() {
    Map<String, Set<String>> users = new HashMap<>();
    for (String name : inputs) {
      for (String member : read(name, ProgramCode::membersNamedBy).orElse(List.of())) {
        users.computeIfAbsent(member, key -> new TreeSet<>()).add(name);
      }
    }
    return users;
  }

  private static List<String> membersNamedBy(byte[] classFile) {
    ClassReader reader = new ClassReader(classFile);
    char[] buffer = new char[reader.getMaxStringLength()];
    return IntStream.range(1, reader.getItemCount())
        .map(reader::getItem)
        .filter(start -> start > 0 && reader.readByte(start - 1) == NAME_AND_TYPE)
        .mapToObj(start -> reader.readUTF8(start, buffer))
        .toList();
  }

  public boolean isSubtype(String className, String supertype) {
    return !className.isEmpty()
        && !className.endsWith("]")
        && structure.isSubtype(className, supertype).orElse(false);
  }
}
