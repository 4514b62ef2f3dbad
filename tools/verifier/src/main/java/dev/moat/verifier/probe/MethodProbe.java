package dev.moat.verifier.probe;

import dev.moat.verifier.format.Place;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/** A method of the inputs. */
public final class MethodProbe {
  /** The position of the receiver among the arguments. Declared parameters follow it. */
  public static final int RECEIVER = 0;

  public final int number;
  public final Place place;
  public final int positions;
  public final List<Parameter> borrowed = new ArrayList<>();

  /** By offset. */
  public final Map<Integer, Source> sites = new HashMap<>(0);

  /** By offset. */
  public final Map<Integer, Call> calls = new HashMap<>(0);

  /** Counted only if it has borrowed parameters. */
  public final AtomicLong runs = new AtomicLong();

  /** How many more calls get a walk of the whole heap, because a parameter is under suspicion. */
  public final AtomicInteger closeWatches = new AtomicInteger();

  private volatile Reference<Class<?>> owner = new WeakReference<>(null);

  /** A borrowed parameter. */
  public record Parameter(MethodProbe method, String name, int position) {}

  MethodProbe(int number, Place place, List<String> borrowedNames) {
    this.number = number;
    this.place = place;
    this.positions = 1 + Type.getArgumentCount(place.descriptor());
    for (int position = 0; position < positions; position++) {
      String name = position == RECEIVER ? "this" : "p" + (position - 1);
      if (borrowedNames.contains(name)) {
        borrowed.add(new Parameter(this, name, position));
      }
    }
  }

  public boolean isConstructor() {
    return place.method().equals("<init>");
  }

  /** Its class. The method must be on the stack. */
  public @Nullable Class<?> owner() {
    Class<?> type = owner.get();
    if (type == null) {
      type =
          StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE)
              .walk(frames -> frames.filter(this::isOf).findFirst())
              .map(StackWalker.StackFrame::getDeclaringClass)
              .orElse(null);
      owner = new WeakReference<>(type);
    }
    return type;
  }

  /** Whether a frame belongs to this method or an overload. */
  public boolean isOf(StackWalker.StackFrame frame) {
    return frame.getClassName().equals(place.className())
        && frame.getMethodName().equals(place.method());
  }
}
