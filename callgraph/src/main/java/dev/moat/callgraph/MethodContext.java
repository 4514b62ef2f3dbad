package dev.moat.callgraph;

import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What gets a summary: a method, perhaps specialised to one exact class of its receiver so that its
 * calls on {@code this} have known targets.
 */
public record MethodContext(MethodRef method, @Nullable String receiver)
    implements Comparable<MethodContext> {
  public static MethodContext of(MethodRef method) {
    return new MethodContext(method, null);
  }

  public static MethodContext read(Decoder in) {
    return new MethodContext(in.method(), in.stringOrNull());
  }

  public Encoder write(Encoder out) {
    return out.method(method).string(receiver);
  }

  @Override
  public int compareTo(MethodContext other) {
    int order = method.compareTo(other.method);
    return order != 0
        ? order
        : Objects.toString(receiver, "").compareTo(Objects.toString(other.receiver, ""));
  }

  // The generated equals and hashCode go through method handles, which start slowly.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof MethodContext that
        && method.equals(that.method)
        && Objects.equals(receiver, that.receiver);
  }

  @Override
  public int hashCode() {
    return method.hashCode() * 31 + Objects.hashCode(receiver);
  }

  @Override
  public String toString() {
    return receiver == null ? method.toString() : method + " on " + Types.display(receiver);
  }
}
