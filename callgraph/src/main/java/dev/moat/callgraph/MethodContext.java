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
 *
 * @param joinedBelow if not null, the context stands for all that a virtual call of the method may
 *     run on an object of this type, and its summary is the join of theirs
 */
public record MethodContext(
    MethodRef method, @Nullable String receiver, @Nullable String joinedBelow)
    implements Comparable<MethodContext> {
  public MethodContext(MethodRef method, @Nullable String receiver) {
    this(method, receiver, null);
  }

  public static MethodContext of(MethodRef method) {
    return new MethodContext(method, null);
  }

  public static MethodContext read(Decoder in) {
    return new MethodContext(in.method(), in.stringOrNull(), in.stringOrNull());
  }

  public Encoder write(Encoder out) {
    return out.method(method).string(receiver).string(joinedBelow);
  }

  @Override
  public int compareTo(MethodContext other) {
    int order = method.compareTo(other.method);
    order = order != 0 ? order : compare(receiver, other.receiver);
    return order != 0 ? order : compare(joinedBelow, other.joinedBelow);
  }

  private static int compare(@Nullable String first, @Nullable String second) {
    return Objects.toString(first, "").compareTo(Objects.toString(second, ""));
  }

  // The generated equals and hashCode go through method handles, which start slowly.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof MethodContext that
        && method.equals(that.method)
        && Objects.equals(receiver, that.receiver)
        && Objects.equals(joinedBelow, that.joinedBelow);
  }

  @Override
  public int hashCode() {
    return method.hashCode() * 31 + Objects.hashCode(receiver) + Objects.hashCode(joinedBelow);
  }

  @Override
  public String toString() {
    return receiver == null ? method.toString() : method + " on " + Types.display(receiver);
  }
}
