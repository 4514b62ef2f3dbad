package dev.moat.program.edit;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Sets;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Member;
import dev.moat.program.classfile.UnknownCodeMark;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodTooLargeException;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.InstructionAdapter;
import sootup.core.graph.ControlFlowGraph;
import sootup.core.jimple.common.Local;
import sootup.core.jimple.common.expr.JPhiExpr;
import sootup.core.jimple.common.stmt.AbstractDefinitionStmt;
import sootup.core.jimple.common.stmt.JGotoStmt;
import sootup.core.jimple.common.stmt.JIfStmt;
import sootup.core.jimple.common.stmt.JInvokeStmt;
import sootup.core.jimple.common.stmt.JNopStmt;
import sootup.core.jimple.common.stmt.JReturnStmt;
import sootup.core.jimple.common.stmt.JReturnVoidStmt;
import sootup.core.jimple.common.stmt.JThrowStmt;
import sootup.core.jimple.common.stmt.Stmt;
import sootup.core.jimple.javabytecode.stmt.JBreakpointStmt;
import sootup.core.jimple.javabytecode.stmt.JEnterMonitorStmt;
import sootup.core.jimple.javabytecode.stmt.JExitMonitorStmt;
import sootup.core.jimple.javabytecode.stmt.JSwitchStmt;
import sootup.core.model.Body;
import sootup.core.types.ClassType;

/**
 * Puts a Jimple body into a class file, as bytecode that moves references just as the body does. It
 * is for analysis only: it computes no primitives but ints, and would not pass the verifier.
 *
 * <p>Every statement and value is either written in full or refused. None is left out.
 */
public final class BodyAssembler {
  private static final Type OBJECT = Type.getObjectType(Types.OBJECT);

  private final Body body;
  private final ControlFlowGraph<?> graph;
  private final List<Stmt> statements;
  private final IdentityHashMap<Stmt, Label> starts = new IdentityHashMap<>();
  private final IdentityHashMap<Stmt, Label> operations = new IdentityHashMap<>();
  private final Map<Map<ClassType, Stmt>, Label> dispatchers = new LinkedHashMap<>();

  /** The statements that control reaches from no other: the first, and those of handlers. */
  private final Set<Stmt> entries = Sets.newIdentityHashSet();

  private final Label end = new Label();
  private final IdentityHashMap<Stmt, Integer> choices = new IdentityHashMap<>();
  private final LocalSlots slots;

  /**
   * A class file, and where the body went in it.
   *
   * @param starts the offset at which each statement starts
   * @param offsets that at which it allocates, calls, loads, stores, casts or locks, if it does
   * @param end that at which the last statement ends
   */
  public record Assembly(
      byte[] bytes,
      IdentityHashMap<Stmt, Integer> starts,
      IdentityHashMap<Stmt, Integer> offsets,
      int end,
      Map<Local, Integer> slots) {}

  private BodyAssembler(Body body, Member member) {
    this.body = body;
    this.slots = new LocalSlots(member);
    this.graph = body.getControlFlowGraph();
    this.statements = body.getStmts();
    statements.forEach(statement -> starts.put(statement, new Label()));
    entries.add(graph.getStartingStmt());
    statements.forEach(
        statement -> entries.addAll(graph.exceptionalSuccessors(statement).values()));
  }

  /**
   * Replaces the code of one method.
   *
   * @param doubt if not null, why the method must count as unknown code
   * @throws IllegalArgumentException if the body cannot be expressed in a class file
   */
  public static Assembly replace(ClassFile file, Member member, Body body, @Nullable String doubt) {
    return assemble(file, member, body, doubt, true);
  }

  /** The same in a class file with no other method, which is quicker to read back. */
  public static Assembly alone(ClassFile file, Member member, Body body) {
    return assemble(file, member, body, null, false);
  }

  private static Assembly assemble(
      ClassFile file, Member member, Body body, @Nullable String doubt, boolean keepsOthers) {
    BodyAssembler assembler = new BodyAssembler(body, member);
    ClassReader reader = new ClassReader(file.entry().bytes());
    ClassWriter writer = keepsOthers ? new ClassWriter(reader, 0) : new ClassWriter(0);
    reader.accept(
        new ClassVisitor(Opcodes.ASM9, writer) {
          @Override
          public @Nullable MethodVisitor visitMethod(
              int access,
              String name,
              String descriptor,
              @Nullable String generic,
              String @Nullable [] thrown) {
            if (!member.ref().equals(new MethodRef(file.name(), name, descriptor))) {
              return keepsOthers
                  ? super.visitMethod(access, name, descriptor, generic, thrown)
                  : null;
            }
            int concrete = access & ~(Opcodes.ACC_ABSTRACT | Opcodes.ACC_NATIVE);
            assembler.write(
                new InstructionAdapter(
                    super.visitMethod(concrete, name, descriptor, generic, thrown)),
                member,
                doubt);
            return null;
          }
        },
        0);

    try {
      // ASM would move instructions to widen a far jump, and the offsets with them.
      if (assembler.starts.values().stream()
          .anyMatch(label -> label.getOffset() > Short.MAX_VALUE - Byte.MAX_VALUE)) {
        throw new IllegalArgumentException(
            "the body of " + member.ref() + " takes more than 32 KB of bytecode");
      }
      return new Assembly(
          writer.toByteArray(),
          offsets(assembler.starts),
          offsets(assembler.operations),
          assembler.end.getOffset(),
          assembler.slots.byLocal());
    } catch (MethodTooLargeException e) {
      throw new IllegalArgumentException("the body of " + member.ref() + " is too large", e);
    }
  }

  private static IdentityHashMap<Stmt, Integer> offsets(IdentityHashMap<Stmt, Label> labels) {
    IdentityHashMap<Stmt, Integer> offsets = new IdentityHashMap<>();
    labels.forEach((statement, label) -> offsets.put(statement, label.getOffset()));
    return offsets;
  }

  private void write(InstructionAdapter code, Member member, @Nullable String doubt) {
    Operands operands = new Operands(code, member, slots);
    Conditions conditions = new Conditions(code, operands);
    code.visitCode();
    if (doubt != null) {
      UnknownCodeMark.write(code, doubt);
    }
    IdentityHashMap<Stmt, Label> ends = new IdentityHashMap<>();
    for (Stmt statement : statements) {
      Map<ClassType, Stmt> handlers = graph.exceptionalSuccessors(statement);
      ends.put(statement, new Label());
      if (!handlers.isEmpty()) {
        code.visitTryCatchBlock(
            starts.get(statement),
            ends.get(statement),
            dispatchers.computeIfAbsent(Map.copyOf(handlers), key -> new Label()),
            null);
      }
    }
    // A body need not declare all its locals, and SootUp's SSA form does not.
    Stream.concat(
            body.getLocals().stream(),
            statements.stream().flatMap(statement -> statement.getUsesAndDefs().stream()))
        .filter(Local.class::isInstance)
        .map(Local.class::cast)
        .distinct()
        .sorted(Comparator.comparing(Local::getName))
        .forEach(
            local -> {
              code.aconst(null);
              operands.store(local);
            });
    code.aconst(null);
    operands.storeException();
    code.goTo(start(graph.getStartingStmt(), operands));
    for (Stmt statement : statements) {
      Label start = starts.get(statement);
      code.mark(start);
      int line = statement.getPositionInfo().getStmtPosition().getFirstLine();
      if (line > 0) {
        code.visitLineNumber(line, start);
      }
      code.nop();
      choose(statement, code, operands, conditions);
      write(statement, code, operands, Type.getReturnType(member.ref().descriptor()));
      code.mark(ends.get(statement));
      conditions.leave(
          statement,
          graph.successors(statement).stream().map(next -> start(next, operands)).toList());
    }
    code.mark(end);

    dispatchers.forEach(
        (handlers, label) -> writeDispatcher(handlers, label, code, operands, conditions));
    operands.finish();
    code.visitEnd();
  }

  private Label start(@Nullable Stmt statement, Operands operands) {
    Label start = starts.get(statement);
    if (start == null) {
      throw operands.refusal("control goes to a statement that it does not hold: " + statement);
    }
    return start;
  }

  private void write(Stmt statement, InstructionAdapter code, Operands operands, Type result) {
    Label operation = new Label();
    operands.labelOperation(operation);
    if (phiOf(statement) != null) {
      int slot = choices.computeIfAbsent(statement, key -> slots.fresh());
      operands.assign(
          ((AbstractDefinitionStmt) statement).getLeftOp(), () -> code.load(slot, OBJECT));
    } else if (statement instanceof JEnterMonitorStmt lock) {
      operands.push(lock.getOp());
      operands.markOperation();
      code.monitorenter();
    } else if (statement instanceof JExitMonitorStmt unlock) {
      operands.push(unlock.getOp());
      operands.markOperation();
      code.monitorexit();
    } else if (statement instanceof AbstractDefinitionStmt definition) {
      operands.assign(definition.getLeftOp(), () -> operands.evaluate(definition.getRightOp()));
    } else if (statement instanceof JInvokeStmt call) {
      operands.evaluate(call.getInvokeExpr().orElseThrow());
      code.pop();
    } else if (statement instanceof JReturnStmt exit && result.getSort() != Type.VOID) {
      operands.push(exit.getOp(), result);
      code.areturn(result);
    } else if (statement instanceof JReturnVoidStmt && result.getSort() == Type.VOID) {
      code.areturn(Type.VOID_TYPE);
    } else if (statement instanceof JThrowStmt exit) {
      operands.push(exit.getOp());
      code.athrow();
    } else if (!onlyMovesControl(statement)) {
      throw operands.refusal("it cannot have the statement " + statement);
    }
    if (operands.hasPlaced(operation)) {
      operations.put(statement, operation);
    }
  }

  private static boolean onlyMovesControl(Stmt statement) {
    return statement instanceof JNopStmt
        || statement instanceof JBreakpointStmt
        || statement instanceof JGotoStmt
        || statement instanceof JIfStmt
        || statement instanceof JSwitchStmt;
  }

  /** The phis of a block take effect at once, so the first of them picks any argument for each. */
  private void choose(
      Stmt first, InstructionAdapter code, Operands operands, Conditions conditions) {
    if (phiOf(first) == null || followsPhi(first)) {
      return;
    }
    Stmt statement = first;
    for (JPhiExpr phi = phiOf(first); phi != null; phi = phiOf(statement)) {
      int slot = choices.computeIfAbsent(statement, key -> slots.fresh());
      Label chosen = new Label();
      code.aconst(null);
      code.store(slot, OBJECT);
      for (Local argument : phi.getArgs()) {
        operands.push(argument);
        code.store(slot, OBJECT);
        conditions.perhapsJump(chosen);
      }
      code.mark(chosen);
      List<Stmt> next = graph.successors(statement);
      if (next.isEmpty() || !followsPhi(next.get(0))) {
        return;
      }
      statement = next.get(0);
    }
  }

  /** Whether the only way to a statement is from a phi. */
  private boolean followsPhi(Stmt statement) {
    List<Stmt> before = graph.predecessors(statement);
    return before.size() == 1 && phiOf(before.get(0)) != null && !entries.contains(statement);
  }

  private static @Nullable JPhiExpr phiOf(Stmt statement) {
    return statement instanceof AbstractDefinitionStmt definition
            && definition.getRightOp() instanceof JPhiExpr phi
        ? phi
        : null;
  }

  /** SootUp keeps no order among handlers, so an exception goes to each one that it fits. */
  private void writeDispatcher(
      Map<ClassType, Stmt> handlers,
      Label entry,
      InstructionAdapter code,
      Operands operands,
      Conditions conditions) {
    code.mark(entry);
    Label rethrow = new Label();
    Label taken = new Label();
    for (ClassType caught :
        handlers.keySet().stream()
            .sorted(Comparator.comparing(ClassType::getFullyQualifiedName))
            .toList()) {
      Stmt handler = requireNonNull(handlers.get(caught));
      Label next = new Label();
      conditions.perhapsJump(next);
      code.checkcast(JimpleNames.type(caught));
      // Other statements, such as phis, may come before the one that names the exception.
      operands.storeException();
      code.goTo(start(handler, operands));
      code.mark(next);
      code.visitTryCatchBlock(rethrow, taken, taken, JimpleNames.type(caught).getInternalName());
    }
    // What some handler is sure to take ends here, and only the rest leaves the method.
    code.mark(rethrow);
    code.athrow();
    code.mark(taken);
    code.aconst(null);
    code.athrow();
  }
}
