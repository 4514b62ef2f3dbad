package dev.moat.callgraph;

import dev.moat.program.Hierarchy;
import dev.moat.program.Program;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.classfile.Member;
import dev.moat.program.codec.Encoder;
import dev.moat.program.flow.Step;
import dev.moat.program.input.InputException;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * What a client knows of the receivers of calls. It is believed.
 *
 * @param classes for a method, by the offset of a call, the exact classes of its receivers
 * @param callees for a method, all that its calls run, as the client's call graph has it
 */
public record GivenReceivers(
    Map<MethodRef, Map<Integer, Set<String>>> classes, Map<MethodRef, Set<MethodRef>> callees) {
  public static final GivenReceivers NONE = new GivenReceivers(Map.of(), Map.of());

  private static final int MAX_SUBTYPES = 500;

  public boolean isEmpty() {
    return classes.isEmpty() && callees.isEmpty();
  }

  public Encoder write(Encoder out) {
    out.list(
        new TreeMap<>(classes).entrySet(),
        method ->
            out.method(method.getKey())
                .list(
                    new TreeMap<>(method.getValue()).entrySet(),
                    call -> out.number(call.getKey()).list(sorted(call.getValue()), out::string)));
    return out.list(
        new TreeMap<>(callees).entrySet(),
        method -> out.method(method.getKey()).list(sorted(method.getValue()), out::method));
  }

  /**
   * Holds the classes against a program.
   *
   * @throws InputException if an offset has no virtual call, or a class cannot be its receiver
   */
  public void check(Program program) {
    new TreeMap<>(classes)
        .forEach(
            (caller, calls) ->
                new TreeMap<>(calls)
                    .forEach((offset, given) -> check(program, caller, offset, given)));
  }

  private static void check(Program program, MethodRef caller, int offset, Set<String> given) {
    String subject = "receivers of " + caller + "@" + offset;
    ClassFile file = program.find(caller.owner());
    Code code = file == null || file.method(caller) == null ? null : file.code(caller);
    int ordinal = code == null ? -1 : code.ordinalAt(offset);
    if (code == null
        || ordinal < 0
        || !(code.instruction(ordinal) instanceof MethodInsnNode call)
        || call.getOpcode() == Opcodes.INVOKESTATIC
        || call.getOpcode() == Opcodes.INVOKESPECIAL) {
      throw new InputException(subject, "the program has no virtual call there");
    }
    for (String name : sorted(given)) {
      ClassFile receiver = program.find(name);
      if (receiver == null
          || receiver.isAbstract()
          || program.hierarchy().fit(name, call.owner) == Hierarchy.Fit.NO) {
        throw new InputException(
            subject,
            Types.display(name) + " is no concrete class below " + Types.display(call.owner));
      }
    }
  }

  /** The classes of the receivers of a call, sorted. Empty if the client says nothing of it. */
  public List<String> of(MethodRef caller, Step.Call call, Dispatcher dispatcher) {
    Map<Integer, Set<String>> calls = classes.get(caller);
    ClassFile file = calls == null ? null : dispatcher.hierarchy().program().find(caller.owner());
    Set<String> given =
        calls == null || file == null ? null : calls.get(file.code(caller).offset(call.at()));
    return given != null ? sorted(given) : byCallGraph(caller, call.method(), dispatcher);
  }

  /**
   * The classes that select one of the caller's callees. SootUp's call graphs have no edge to a
   * lambda, so every lambda of the type counts.
   */
  private List<String> byCallGraph(MethodRef caller, MethodRef method, Dispatcher dispatcher) {
    Set<MethodRef> targets = callees.get(caller);
    Hierarchy hierarchy = dispatcher.hierarchy();
    Member resolved = targets == null ? null : hierarchy.resolve(method);
    if (targets == null || resolved == null) {
      return List.of();
    }
    List<String> receivers = new ArrayList<>();
    boolean hasEdge = false;
    for (String name : dispatcher.concreteClasses(method.owner(), MAX_SUBTYPES)) {
      Member selected = hierarchy.select(name, resolved);
      boolean isCalled = selected != null && targets.contains(selected.ref());
      hasEdge |= isCalled;
      if (isCalled || selected == null || Lambda.hostOf(name) != null) {
        receivers.add(name);
      }
    }
    return hasEdge ? receivers : List.of();
  }

  private static <T extends Comparable<T>> List<T> sorted(Set<T> values) {
    return List.copyOf(new TreeSet<>(values));
  }
}
