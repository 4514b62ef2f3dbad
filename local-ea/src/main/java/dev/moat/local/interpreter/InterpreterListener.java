package dev.moat.local.interpreter;

import dev.moat.callgraph.Targets;
import dev.moat.local.state.AbstractFrame;
import dev.moat.local.state.AbstractHeap;
import dev.moat.local.state.AbstractObject;
import dev.moat.local.state.AbstractValue;
import dev.moat.local.state.AddressNeed;
import dev.moat.program.flow.EscapeRoute;

/**
 * Receives what the interpreter finds. An ordinal is that of an instruction of the analysed method
 * itself.
 */
public interface InterpreterListener {
  /** An instruction is about to run. Its last visit has the state that covers all others. */
  void before(int at, AbstractFrame frame, AbstractHeap heap);

  /** Control may pass from one instruction to another, normally or by an exception. */
  void edge(int from, int to, boolean exceptional);

  /** The method may return, or throw an exception of its own, at an instruction. */
  void exit(int at);

  void result(int at, AbstractValue value);

  /** The one store whose value a load gets, or {@link ObjectFields#SEVERAL_STORES}. */
  void reachingStore(int at, int store);

  /** A call may run some targets, or unknown code. */
  void calls(int at, Targets targets);

  void effects(int at, AbstractObject object, int effects);

  /** The instruction, or code that is inlined under it, needs the address of a local object. */
  void addresses(int at, AbstractObject object, AddressNeed need);

  /** An object that is not local may be written. */
  void writesOutside(int at);

  /** A new reference to a local object is stored, returned by a call, or thrown. */
  void keeps(int at, AbstractObject object);

  /**
   * A local object escapes, or is returned or thrown, which implies {@link #keeps}.
   *
   * @param surely whether its recent object does so whenever the instruction completes
   */
  void leaves(int at, AbstractObject object, EscapeRoute route, boolean surely);
}
