package dev.moat.verifier.watch;

import dev.moat.verifier.probe.Source;
import java.lang.ref.PhantomReference;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/** A watched object, which the sample does not keep alive. */
final class Sample {
  final Source source;
  final Thread owner = Thread.currentThread();

  /** Whether it is worth a collection when its call ends. */
  final boolean collected;

  /** Whether its site, or its call, has come round again. */
  boolean overtaken;

  private final Reference<Object> weak;

  /** A weak reference is cleared while a finalizer can still reach the object. This is not. */
  private final Reference<Object> phantom;

  Sample(Object object, Source source, boolean collected) {
    this.source = source;
    this.collected = collected;
    this.weak = new WeakReference<>(object);
    this.phantom = new PhantomReference<>(object, null);
  }

  @Nullable Object object() {
    return weak.get();
  }

  boolean isGone() {
    return phantom.refersTo(null);
  }
}
