package dev.moat.optimizer;

import dev.moat.advice.profile.AllocationProfile;
import dev.moat.api.Moat;
import dev.moat.api.ProgramStructure;
import dev.moat.api.Progress;
import dev.moat.optimizer.MethodRewriter.Rewrite;
import dev.moat.optimizer.classes.Access;
import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.Heat;
import dev.moat.optimizer.jar.ClassPatch;
import dev.moat.optimizer.jar.Jar;
import dev.moat.optimizer.passes.Protocols;
import dev.moat.optimizer.pool.PoolCopy;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.MethodNode;

/**
 * Rewrites a jar so that it allocates less. Every method is decided from the original code of the
 * program, and the class files are written only when all have been. All facts are those of {@link
 * Moat#forRewriting}.
 *
 * <pre>{@code
 * try (Moat moat = Moat.builder().input(path).open()) {
 *   Optimizer.optimize(Jar.read(path), moat, Level.STANDARD).jar().writeTo(out);
 * }
 * }</pre>
 */
public final class Optimizer {
  /** In place of a release: each class runs on every Java that it did before. */
  public static final int SAME_RELEASE = 0;

  private static final double DEFAULT_GROWTH = 0.03;

  /** A share of fewer bytes of code than this would allow hardly any rewrite. */
  private static final int TINY_JAR = 20_000;

  private static final int GROWTH_OF_TINY_JAR = 2000;

  /** Another thread parses the classes again, which pays only if it has this many methods. */
  private static final int METHODS_PER_THREAD = 100;

  /**
   * A thread's parsed classes and graphs take up to this many times the size of the class files.
   */
  private static final int HEAP_PER_BYTE = 40;

  /**
   * How to optimise.
   *
   * @param release the oldest Java that will run the jar, or {@link #SAME_RELEASE}
   * @param profile of a run of the input, whose hot code alone is then rewritten; null for all code
   * @param growth the share by which the code may grow, if there is a profile
   */
  public record Options(
      Level level,
      int release,
      Protocols protocols,
      @Nullable AllocationProfile profile,
      double growth) {
    public Options(
        Level level, int release, Protocols protocols, @Nullable AllocationProfile profile) {
      this(level, release, protocols, profile, DEFAULT_GROWTH);
    }

    public Options(Level level, int release) {
      this(level, release, Protocols.builtIn(), null);
    }
  }

  private final Jar jar;
  private final Moat moat;
  private final Options options;
  private final Heat heat;
  private final MethodRewriter rewriter;
  private final Map<Method, Rewrite> outcomes = new HashMap<>();
  private final Map<Method, MethodNode> rewritten = new LinkedHashMap<>();
  private final Set<Method> variants = new LinkedHashSet<>();
  private final Map<String, PoolCopy> pools = new HashMap<>();
  private long codeBefore;
  private long growth;

  private Optimizer(Jar jar, Moat moat, Options options) {
    this.jar = jar;
    this.moat = moat;
    this.options = options;
    this.heat = new Heat(options.profile(), jar.classes().keySet());
    this.rewriter = new MethodRewriter(jar, moat, options, heat, true);
  }

  /** Optimises a jar that is the input of an open program. No class comes to need a newer Java. */
  public static Outcome optimize(Jar jar, Moat moat, Level level) {
    return optimize(jar, moat, level, SAME_RELEASE);
  }

  /** The same for a jar that will run only on a release of Java, such as 17, or a later one. */
  public static Outcome optimize(Jar jar, Moat moat, Level level, int release) {
    return optimize(jar, moat, new Options(level, release), (done, total) -> {});
  }

  /** Optimises with every option, and tells how many methods are done. */
  public static Outcome optimize(Jar jar, Moat moat, Options options, Progress progress) {
    try (Moat shipped = moat.forRewriting()) {
      return new Optimizer(jar, shipped, options).run(jar.classes().keySet(), progress);
    }
  }

  /**
   * The class files that would change if only some classes of an open program's inputs were
   * optimised, which shows what optimising all would do to those.
   *
   * @param classNames like {@code a.B$C}
   */
  public static List<byte[]> preview(Moat moat, Collection<String> classNames, Level level) {
    try (Moat shipped = moat.forRewriting()) {
      ProgramStructure structure = shipped.structure();
      SortedMap<String, byte[]> inputs = new TreeMap<>();
      for (String name : structure.inputClasses()) {
        structure.classFile(name).ifPresent(bytes -> inputs.put(name.replace('.', '/'), bytes));
      }
      List<String> chosen =
          classNames.stream().sorted().distinct().map(name -> name.replace('.', '/')).toList();
      return new Optimizer(Jar.of(inputs), shipped, new Options(level, SAME_RELEASE))
          .run(chosen, (done, total) -> {}).jar().classes().entrySet().stream()
              .filter(entry -> !Arrays.equals(entry.getValue(), inputs.get(entry.getKey())))
              .map(Map.Entry::getValue)
              .toList();
    }
  }

  private Outcome run(Collection<String> classNames, Progress progress) {
    List<Method> methods =
        classNames.stream()
            .flatMap(name -> Stream.ofNullable(rewriter.classes().find(name)))
            .filter(info -> info.home == ClassInfo.Home.INPUT)
            .flatMap(info -> info.methods().stream())
            .filter(Method::hasCode)
            .toList();
    codeBefore = methods.stream().mapToLong(Method::size).sum();
    List<Method> chosen =
        methods.stream()
            .filter(method -> options.level() != Level.NONE && !method.node.name.equals("<clinit>"))
            .filter(method -> Heat.isHot(heat.within(method)))
            .sorted(Comparator.comparingDouble(heat::near).reversed())
            .toList();
    try (Speculation ahead =
        new Speculation(
            chosen,
            otherThreads(chosen.size()),
            () -> new MethodRewriter(jar, moat, options, heat, false))) {
      for (int i = 0; i < chosen.size(); i++) {
        Method method = chosen.get(i);
        keep(
            method,
            ahead
                .take(i)
                .filter(outcome -> rewriter.fuel().pay(outcome.work()))
                .orElseGet(() -> rewriter.rewrite(method)));
        progress.advanced(i + 1, chosen.size());
      }
    }
    return apply(
        methods.stream()
            .flatMap(method -> Stream.ofNullable(outcomes.get(method)))
            .flatMap(outcome -> outcome.decisions().stream())
            .toList());
  }

  private int otherThreads(int methods) {
    long classBytes = jar.classes().values().stream().mapToLong(bytes -> bytes.length).sum();
    long fitting = Runtime.getRuntime().maxMemory() / 2 / (HEAP_PER_BYTE * classBytes + 1);
    return (int) Math.min(Math.min(moat.threads(), fitting) - 1, methods / METHODS_PER_THREAD);
  }

  private void keep(Method method, Rewrite outcome) {
    outcomes.put(method, outcome);
    MethodNode code = outcome.code();
    if (code == null) {
      return;
    }
    Set<Method> added = rewriter.variants().neededBy(code);
    added.removeAll(variants);
    PoolCopy pool =
        pools.computeIfAbsent(
            method.owner.packageName(), name -> new PoolCopy(rewriter.classes(), name));
    long cost =
        Method.sizeOf(code)
            - Method.sizeOf(method.node)
            + added.stream().mapToLong(Method::size).sum()
            + pool.costOf(code);
    if (heat.isProfiled() && growth + cost > allowedGrowth()) {
      Decision refusal =
          MethodRewriter.leftAlone(
              method, Decision.METHOD, "hotter methods have used up the growth that is allowed");
      outcomes.put(method, new Rewrite(null, List.of(refusal), outcome.work()));
      return;
    }
    growth += cost;
    variants.addAll(added);
    pool.serve(code);
    rewritten.put(method, code);
  }

  private double allowedGrowth() {
    return Math.max(codeBefore < TINY_JAR ? GROWTH_OF_TINY_JAR : 0, options.growth() * codeBefore);
  }

  private Outcome apply(List<Decision> decisions) {
    hideVariants();
    Map<ClassInfo, ClassPatch> patches = new LinkedHashMap<>();
    rewritten.forEach(
        (method, code) ->
            patches.computeIfAbsent(method.owner, ClassPatch::new).replace(method, code));
    variants.forEach(
        variant -> patches.computeIfAbsent(variant.owner, ClassPatch::new).add(variant.node));
    Map<String, byte[]> originals = jar.classes();
    Map<String, byte[]> changed = new HashMap<>();
    pools.values().forEach(pool -> changed.putAll(pool.link()));
    patches.forEach(
        (info, patch) -> {
          rewriter.fieldsAddedTo(info).forEach(patch::addIfUsed);
          changed.put(info.name(), patch.applyTo(originals.getOrDefault(info.name(), new byte[0])));
        });
    return new Outcome(
        jar.with(changed),
        decisions,
        rewritten.size(),
        variants.size(),
        codeBefore,
        codeBefore + growth);
  }

  /** Makes each variant private unless one of its callers needs more. */
  private void hideVariants() {
    Map<Method, MethodNode> callers = new LinkedHashMap<>(rewritten);
    variants.forEach(variant -> callers.put(variant, variant.node));
    Set<Method> shared = new HashSet<>();
    callers.forEach(
        (caller, code) -> {
          Access access = new Access(rewriter.classes(), caller.owner);
          rewriter.variants().calledBy(code).stream()
              .filter(variant -> !access.allows(variant.owner, Opcodes.ACC_PRIVATE))
              .forEach(shared::add);
        });
    for (Method variant : variants) {
      variant.node.access |= shared.contains(variant) ? 0 : Opcodes.ACC_PRIVATE;
    }
  }
}
