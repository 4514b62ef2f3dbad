package dev.moat.workspace;

import dev.moat.local.facts.FrameSlot;
import dev.moat.program.classfile.Code;
import dev.moat.program.edit.BodyAssembler;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import sootup.core.jimple.common.Local;
import sootup.core.jimple.common.stmt.Stmt;

/** How a client names the statements and the values of a method. */
public interface Naming<S, V> {
  /** The ordinal of the first instruction of a statement. */
  int start(S statement);

  /** That of the instruction which allocates, calls, loads or stores for it. */
  int operation(S statement);

  boolean startsStatement(int ordinal);

  /** The statement that an instruction belongs to; null if it belongs to none. */
  @Nullable S statement(int ordinal);

  FrameSlot place(V value);

  /** The client's name for a local variable; null if it has none. */
  @Nullable V variable(int index);

  /** Whether the offsets of the code are those of a class file. */
  boolean hasOffsets();

  /** Statements are bytecode offsets, and values are a client's names for slots of the frame. */
  record Bytecode<V>(Code code, Function<V, FrameSlot> slotOf, IntFunction<V> localAt)
      implements Naming<Integer, V> {
    @Override
    public int start(Integer offset) {
      int ordinal = code.ordinalAt(offset);
      if (ordinal < 0) {
        throw new IllegalArgumentException(
            code.method() + " has no instruction at offset " + offset);
      }
      return ordinal;
    }

    @Override
    public int operation(Integer offset) {
      return start(offset);
    }

    @Override
    public boolean startsStatement(int ordinal) {
      return true;
    }

    @Override
    public Integer statement(int ordinal) {
      return code.offset(ordinal);
    }

    @Override
    public FrameSlot place(V value) {
      return slotOf.apply(value);
    }

    @Override
    public V variable(int index) {
      return localAt.apply(index);
    }

    @Override
    public boolean hasOffsets() {
      return true;
    }
  }

  /** Statements and values are those of a client's Jimple, for which some code was assembled. */
  public final class Jimple implements Naming<Stmt, Local> {
    private final Code code;
    private final BodyAssembler.Assembly assembly;
    private final NavigableMap<Integer, Stmt> starts = new TreeMap<>();

    Jimple(Code code, BodyAssembler.Assembly assembly) {
      this.code = code;
      this.assembly = assembly;
      assembly.starts().forEach((statement, offset) -> starts.put(offset, statement));
    }

    @Override
    public int start(Stmt statement) {
      Integer offset = assembly.starts().get(statement);
      if (offset == null) {
        throw new IllegalArgumentException("the body has no statement " + statement);
      }
      return code.ordinalAt(offset);
    }

    @Override
    public int operation(Stmt statement) {
      Integer offset = assembly.offsets().get(statement);
      return offset == null ? start(statement) : code.ordinalAt(offset);
    }

    @Override
    public boolean startsStatement(int ordinal) {
      return starts.containsKey(code.offset(ordinal));
    }

    @Override
    public @Nullable Stmt statement(int ordinal) {
      int offset = Math.max(code.offset(ordinal), starts.firstKey());
      return offset >= assembly.end() ? null : starts.floorEntry(offset).getValue();
    }

    @Override
    public FrameSlot place(Local local) {
      Integer slot = assembly.slots().get(local);
      if (slot == null) {
        throw new IllegalArgumentException("the body has no local " + local);
      }
      return new FrameSlot(false, slot);
    }

    @Override
    public @Nullable Local variable(int index) {
      return assembly.slots().entrySet().stream()
          .filter(slot -> slot.getValue() == index)
          .map(Map.Entry::getKey)
          .findFirst()
          .orElse(null);
    }

    @Override
    public boolean hasOffsets() {
      return false;
    }
  }
}
