package dev.moat.api;

import java.util.List;

/**
 * Whether a monitor can go.
 *
 * @param statements all that must go with it: every entry to and exit from the monitors of the same
 *     objects. For a call of a synchronized method, that call alone
 * @param obstacle why it must stay; empty if it can go
 */
public record MonitorFacts<S>(List<S> statements, List<Trace.Step> obstacle) {
  /** Whether no other thread can reach the objects, and nothing needs their monitor to be held. */
  public boolean removable() {
    return obstacle.isEmpty();
  }
}
