package dev.moat.advice.profile;

import dev.moat.advice.code.Instruction;
import dev.moat.api.MethodId;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Bytes of a profile, with the instruction of the inputs that made them or called what did.
 *
 * @param below the frames under that instruction, from the one that it calls to the allocation
 * @param above the frames over it, from its caller outwards
 * @param type of the objects, if it is known
 * @param fits false if the line does not do what the sample says, as in another build
 */
public record Charge(
    Instruction at,
    List<AllocationProfile.Frame> below,
    List<AllocationProfile.Frame> above,
    @Nullable String type,
    long bytes,
    boolean fits) {
  private static final Set<String> LINKING =
      Set.of("java.lang.ClassLoader", "java.lang.invoke.MethodHandleNatives");

  /** Whether a frame below is of a method such as {@code java.util.ArrayList#grow}. */
  public boolean passes(String member) {
    return below.stream().anyMatch(frame -> member.equals(nameOf(frame.method())));
  }

  /** Whether the JVM was loading, linking or initialising a class, which it does once. */
  public boolean isStartUp() {
    return Stream.concat(
                Stream.of(at.method().id()),
                Stream.concat(below.stream(), above.stream()).map(AllocationProfile.Frame::method))
            .anyMatch(method -> method.name().equals("<clinit>"))
        || below.stream().anyMatch(frame -> isLinking(frame.method()));
  }

  private static boolean isLinking(MethodId method) {
    return LINKING.contains(method.className())
        && (method.name().startsWith("link") || method.name().equals("loadClass"));
  }

  /** The method outside the inputs that the line calls; null if the line itself allocates. */
  public @Nullable String via() {
    boolean isSite = (at.isConcat() || at.isLambda()) && !isStartUp();
    return isSite || below.isEmpty() ? null : nameOf(below.get(0).method());
  }

  private static String nameOf(MethodId method) {
    return method.className() + "#" + method.name();
  }
}
