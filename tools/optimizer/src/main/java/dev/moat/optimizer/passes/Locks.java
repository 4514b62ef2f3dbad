package dev.moat.optimizer.passes;

import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.Journal;
import dev.moat.optimizer.scalar.Context;

public final class Locks {
  public static void remove(Context context, Method host, Graph graph, Journal journal) {}
}
