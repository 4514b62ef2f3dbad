package dev.moat.verifier.watch;

import dev.moat.verifier.probe.Call;
import dev.moat.verifier.probe.CapturedSite;
import dev.moat.verifier.probe.Source;
import java.util.List;
import java.util.Objects;

/** A watched call with captures that has not ended yet. */
final class OpenCall {
  final Call call;

  /** Those of the frame that makes the call. */
  final List<Sample> samples;

  OpenCall(Call call, List<Sample> samples) {
    this.call = call;
    this.samples = samples;
  }

  /** Tells its origins that one call more, or one fewer, waits for their objects. */
  void await(int change) {
    for (Source capture : call.captures) {
      CapturedSite origin = Objects.requireNonNull(capture.origin);
      origin.awaited.addAndGet(change);
    }
  }

  /**
   * Whether the running code works for this call. It does not if the JVM has stepped in to load,
   * link or initialise a class, or if the method overflowed the stack in telling that it had ended.
   */
  boolean isRunning() {
    List<StackWalker.StackFrame> frames = StackWalker.getInstance().walk(all -> all.toList());
    boolean found = false;
    boolean interrupted = false;
    for (StackWalker.StackFrame frame : frames) {
      if (call.method.isOf(frame)) {
        if (interrupted) {
          return false;
        }
        found = true;
      }
      interrupted |= isUpcall(frame);
    }
    return found;
  }

  private static boolean isUpcall(StackWalker.StackFrame frame) {
    String method = frame.getMethodName();
    return method.equals("<clinit>")
        || method.equals("loadClass")
        || method.equals("findNative")
        || frame.getClassName().startsWith("java.lang.invoke.")
        || frame.getClassName().startsWith("sun.instrument.");
  }
}
