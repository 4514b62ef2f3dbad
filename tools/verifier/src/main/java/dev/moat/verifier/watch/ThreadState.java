package dev.moat.verifier.watch;

import java.util.ArrayList;
import java.util.List;

/** What the agent keeps for one thread. */
public final class ThreadState {
  private static final ThreadLocal<ThreadState> STATES = ThreadLocal.withInitial(ThreadState::new);

  /** Innermost last. */
  final List<OpenCall> openCalls = new ArrayList<>();

  /** The agent runs woven code too: that of the JDK, and of the program's class loaders. */
  private boolean inAgent;

  private ThreadState() {}

  public static ThreadState current() {
    return STATES.get();
  }

  /** Returns false if the thread is in the agent already. Otherwise {@link #exit} must follow. */
  public boolean enter() {
    boolean entered = !inAgent;
    inAgent = true;
    return entered;
  }

  public void exit() {
    inAgent = false;
  }
}
