package dev.moat.callgraph;

import dev.moat.program.codec.Encoder;
import java.util.List;

/**
 * The methods that a virtual call may run.
 *
 * @param contexts empty if the call can only fail, or if the targets are not known
 * @param known false if unknown code may run, or more methods than are worth following
 */
public record Targets(List<MethodContext> contexts, boolean known) {
  public static final Targets UNKNOWN = new Targets(List.of(), false);
  public static final Targets NONE = new Targets(List.of(), true);

  public static Targets of(MethodContext only) {
    return new Targets(List.of(only), true);
  }

  /** Whether there is no choice between methods. */
  public boolean isSingle() {
    return known
        && (contexts.isEmpty() || (contexts.size() == 1 && contexts.get(0).joinedBelow() == null));
  }

  /** Writes all but the name and descriptor, which each target has from the call. */
  public void write(Encoder out) {
    out.flag(known).number(contexts.size());
    for (MethodContext context : contexts) {
      out.string(context.method().owner()).string(context.receiver()).string(context.joinedBelow());
    }
  }
}
