package dev.moat.verifier.weave;

import dev.moat.verifier.format.Place;
import dev.moat.verifier.hook.Hooks;
import dev.moat.verifier.probe.CapturedSite;
import dev.moat.verifier.probe.ConditionProbe;
import dev.moat.verifier.probe.MethodProbe;
import dev.moat.verifier.probe.Probes;
import dev.moat.verifier.watch.ThreadState;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodTooLargeException;
import org.objectweb.asm.tree.MethodNode;

/**
 * Instruments the classes of the inputs, and any other that holds the origin of a capture or could
 * break a condition.
 */
public final class Weaver implements ClassFileTransformer {
  /** A hook needs these before it can tell that the agent itself is the caller. */
  private static final Pattern BELOW_THE_HOOKS =
      Pattern.compile("java\\.lang\\.(Thread|ref\\.|invoke\\.).*");

  private static final ClassLoader PLATFORM = ClassLoader.getPlatformClassLoader();

  private final Probes probes;

  private Weaver(Probes probes) {
    this.probes = probes;
  }

  public static void install(Probes probes, Instrumentation instrumentation)
      throws UnmodifiableClassException {
    // Loaded now, because the JVM shows no transformer the classes that a transformer loads.
    List<Class<?>> ofJdk = new ArrayList<>();
    for (String name : probes.originClasses()) {
      try {
        ofJdk.add(Class.forName(name, false, PLATFORM));
      } catch (ClassNotFoundException | LinkageError e) {
        // It is a class of the program, and is woven when the program loads it.
      }
    }
    instrumentation.addTransformer(new Weaver(probes), true);
    ofJdk.removeIf(type -> !instrumentation.isModifiableClass(type));
    instrumentation.retransformClasses(ofJdk.toArray(Class<?>[]::new));
  }

  @Override
  public byte @Nullable [] transform(
      @Nullable ClassLoader loader,
      @Nullable String internalName,
      @Nullable Class<?> redefined,
      @Nullable ProtectionDomain domain,
      byte[] bytes) {
    if (internalName == null || loader == Weaver.class.getClassLoader()) {
      return null;
    }
    String name = internalName.replace('/', '.');
    boolean isInput = probes.isInput(name);
    boolean isListed = isInput || probes.originClasses().contains(name);
    boolean mayMeet = loader != null && loader != PLATFORM && !probes.conditions.isEmpty();
    if (!isListed && !mayMeet) {
      return null;
    }
    List<ConditionProbe> conditions = List.of();
    ThreadState thread = ThreadState.current();
    boolean entered = thread.enter();
    try {
      if (mayMeet || isInput) {
        conditions = probes.conditions.touchedBy(name, ConditionWeaver.fieldNames(bytes));
      }
      if (!isListed && conditions.isEmpty()) {
        return null;
      }
      if (isInput && loader == null) {
        probes.skip(name, "the agent itself runs on the classes of the boot loader");
      }
      return BELOW_THE_HOOKS.matcher(name).matches() || !seesHooks(loader, name)
          ? null
          : weave(name, bytes, isInput && loader != null, loader == null ? List.of() : conditions);
    } catch (RuntimeException | StackOverflowError e) {
      // The JVM would drop the exception without a word.
      probes.skip(name, "it cannot be instrumented: " + e);
      return null;
    } finally {
      if (!conditions.isEmpty() && probes.isSkipped(name)) {
        conditions.forEach(ConditionProbe::doubt);
      }
      if (entered) {
        thread.exit();
      }
    }
  }

  private boolean seesHooks(@Nullable ClassLoader loader, String name) {
    try {
      if (Class.forName(Hooks.class.getName(), false, loader).getClassLoader() == null) {
        return true;
      }
    } catch (ClassNotFoundException | LinkageError e) {
      // The loader does not ask its parents.
    }
    probes.skip(name, "its class loader hides the agent");
    return false;
  }

  private byte[] weave(
      String name, byte[] bytes, boolean isInput, List<ConditionProbe> conditions) {
    Set<Place> tooLarge = new HashSet<>();
    while (true) {
      ParsedClass type = new ParsedClass(bytes);
      for (MethodNode method : type.node.methods) {
        Place place = Place.ofMethod(name, method.name, method.desc);
        if (method.instructions.size() > 0 && !tooLarge.contains(place)) {
          weave(type, method, place, isInput ? probes.of(place) : null, conditions);
        }
      }
      try {
        ClassWriter writer = new ClassWriter(0);
        type.node.accept(writer);
        return writer.toByteArray();
      } catch (MethodTooLargeException e) {
        Place place = Place.ofMethod(name, e.getMethodName(), e.getDescriptor());
        if (!tooLarge.add(place)) {
          throw e;
        }
        probes.skip(place.toString(), "it would grow past 64 KB");
      }
    }
  }

  private void weave(
      ParsedClass type,
      MethodNode method,
      Place place,
      @Nullable MethodProbe probe,
      List<ConditionProbe> conditions) {
    Map<Integer, CapturedSite> origins = probes.originsIn(place);
    try {
      ConditionWeaver conditional = new ConditionWeaver(type, method, place, conditions);
      if (probe != null || !origins.isEmpty()) {
        new MethodWeaver(type, method).weave(origins, probe);
      }
      conditional.weave();
    } catch (Unsupported e) {
      probes.skip(place.toString(), String.valueOf(e.getMessage()));
    }
  }
}
