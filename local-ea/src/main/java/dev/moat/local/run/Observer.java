package dev.moat.local.run;

import dev.moat.callgraph.Targets;
import dev.moat.local.state.Frame;
import dev.moat.local.state.Heap;
import dev.moat.local.state.Thing;
import dev.moat.local.state.Value;
import dev.moat.program.flow.Route;

/** Hears what a run finds. An ordinal is that of an instruction of the analysed method itself. */
public interface Observer {
  /** An instruction is about to run. Its last visit has the state that covers all others. */
  void before(int at, Frame frame, Heap heap);

  /** Control may pass from one instruction to another, normally or by an exception. */
  void edge(int from, int to, boolean exceptional);

  /** The method may return, or throw an exception of its own, at an instruction. */
  void exit(int at);

  void result(int at, Value value);

  /** The one store whose value a load gets, or {@link Fields#SEVERAL_STORES}. */
  void sees(int at, int store);

  /** A call may run some targets, or unknown code. */
  void calls(int at, Targets targets);

  void touches(int at, Thing thing, int touches);

  /** An object that is not local may be written. */
  void writesOutside(int at);

  /** A new reference to a local thing is stored, returned by a call, or thrown. */
  void keeps(int at, Thing thing);

  /**
   * A local thing leaves.
   *
   * @param surely whether its latest object does so whenever the instruction completes
   */
  void leaves(int at, Thing thing, Route route, boolean surely);
}
