package dev.moat.program.flow;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A method as the steps that move references. Each value has one definition, so the order of the
 * steps carries no meaning. The first values are the receiver, if any, and the parameters.
 *
 * @param failure why the method could not be lowered, in which case it counts as unknown code
 */
public record Flow(int valueCount, List<Step> steps, @Nullable Failure failure) {
  /** Why a method has no steps, and the route by which all that it is given escapes. */
  public record Failure(EscapeRoute route, String message) {}

  public static Flow failed(EscapeRoute route, String message) {
    return new Flow(0, List.of(), new Failure(route, message));
  }
}
