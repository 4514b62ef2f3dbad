package dev.moat.verifier.probe;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/** A call with captures. */
public final class Call {
  public final int number;
  public final MethodProbe method;
  public final List<Source> captures = new ArrayList<>();
  public final AtomicLong runs = new AtomicLong();
  public final AtomicLong watchedRuns = new AtomicLong();

  Call(int number, MethodProbe method) {
    this.number = number;
    this.method = method;
  }
}
