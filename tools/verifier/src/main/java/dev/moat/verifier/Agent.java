package dev.moat.verifier;

import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Where the JVM starts the agent. The rest runs in a loader of its own, so its libraries never meet
 * the program's, and the program gains none of its access to the JDK.
 */
public final class Agent {
  private static final int BAD_USAGE = 2;

  private static boolean started;

  private Agent() {}

  /** The options are those of {@link AgentOptions}. */
  public static void premain(@Nullable String options, Instrumentation instrumentation)
      throws IOException, ReflectiveOperationException {
    if (started) {
      System.err.println("moat: the agent is given twice");
      Runtime.getRuntime().halt(BAD_USAGE);
    }
    started = true;
    ClassLoader loader = new AgentLoader();
    Set<Module> agent = Set.of(loader.getUnnamedModule());
    instrumentation.redefineModule(
        Object.class.getModule(),
        Set.of(),
        Map.of("jdk.internal.misc", agent),
        Map.of("java.lang", agent),
        Set.of(),
        Map.of());
    loader
        .loadClass("dev.moat.verifier.heap.Internals")
        .getMethod("defineInBootLoader", String.class, byte[].class)
        .invoke(null, AgentLoader.HOOKS, AgentLoader.ownClassFile(AgentLoader.HOOKS));
    loader
        .loadClass("dev.moat.verifier.Verification")
        .getMethod("start", String.class, Instrumentation.class)
        .invoke(null, options == null ? "" : options, instrumentation);
  }
}
