package dev.moat.optimizer;

import dev.moat.api.Moat;
import dev.moat.api.ProgramStructure;
import dev.moat.api.Progress;
import dev.moat.optimizer.classes.Access;
import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.EscapeFacts;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.inline.Callees;
import dev.moat.optimizer.jar.ClassPatch;
import dev.moat.optimizer.jar.Jar;
import dev.moat.optimizer.passes.Protocols;
import dev.moat.optimizer.scalar.ScalarContext;
import dev.moat.optimizer.scalar.Variants;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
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

  private final Classes classes;
  private final Variants allVariants;
  private final MethodRewriter rewriter;
  private final Map<Method, MethodNode> rewritten = new LinkedHashMap<>();
  private final List<Decision> decisions = new ArrayList<>();
  private long codeBefore;

  private Optimizer(Jar jar, Moat moat, Level level, Protocols protocols, int release) {
    this.classes =
        new Classes(moat.structure(), jar.classes(), jar.ambiguousClasses().keySet(), release);
    PassContext context =
        new PassContext(classes, new EscapeFacts(moat), new Callees(classes), level.budget());
    ScalarContext scalar = new ScalarContext(context, jar.classes().values());
    this.allVariants = scalar.variants();
    this.rewriter = new MethodRewriter(scalar, level, protocols);
  }

  /** Optimises a jar that is the input of an open program. No class comes to need a newer Java. */
  public static Outcome optimize(Jar jar, Moat moat, Level level) {
    return optimize(jar, moat, level, SAME_RELEASE);
  }

  /** The same for a jar that will run only on a release of Java, such as 17, or a later one. */
  public static Outcome optimize(Jar jar, Moat moat, Level level, int release) {
    return optimize(jar, moat, level, release, Protocols.builtIn(), (done, total) -> {});
  }

  /** Optimises with more ways of counting references, and tells how many classes are done. */
  public static Outcome optimize(
      Jar jar, Moat moat, Level level, Protocols protocols, Progress progress) {
    return optimize(jar, moat, level, SAME_RELEASE, protocols, progress);
  }

  /** The same for a jar that will run only on a release of Java or a later one. */
  public static Outcome optimize(
      Jar jar, Moat moat, Level level, int release, Protocols protocols, Progress progress) {
    try (Moat shipped = moat.forRewriting()) {
      Optimizer optimizer = new Optimizer(jar, shipped, level, protocols, release);
      SortedMap<String, byte[]> classes = jar.classes();
      int done = 0;
      for (String name : classes.keySet()) {
        optimizer.decide(name);
        progress.advanced(++done, classes.size());
      }
      return optimizer.apply(jar);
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
      Jar jar = Jar.of(inputs);
      Optimizer optimizer = new Optimizer(jar, shipped, level, Protocols.builtIn(), SAME_RELEASE);
      classNames.stream().sorted().forEach(name -> optimizer.decide(name.replace('.', '/')));
      return optimizer.apply(jar).jar().classes().entrySet().stream()
          .filter(entry -> !Arrays.equals(entry.getValue(), inputs.get(entry.getKey())))
          .map(Map.Entry::getValue)
          .toList();
    }
  }

  private void decide(String name) {
    ClassInfo info = classes.find(name);
    if (info == null || info.home != ClassInfo.Home.INPUT) {
      return;
    }
    for (Method method : info.methods()) {
      if (method.hasCode()) {
        codeBefore += method.size();
        rewriter.rewrite(method, decisions).ifPresent(code -> rewritten.put(method, code));
      }
    }
  }

  private Outcome apply(Jar jar) {
    Set<Method> variants = new LinkedHashSet<>();
    rewritten.values().forEach(code -> variants.addAll(allVariants.neededBy(code)));
    hideVariants(variants);
    Map<ClassInfo, ClassPatch> patches = new LinkedHashMap<>();
    long codeAfter = codeBefore;
    for (Map.Entry<Method, MethodNode> change : rewritten.entrySet()) {
      Method method = change.getKey();
      patches.computeIfAbsent(method.owner, ClassPatch::new).replace(method, change.getValue());
      codeAfter += Method.sizeOf(change.getValue()) - Method.sizeOf(method.node);
    }
    for (Method variant : variants) {
      patches.computeIfAbsent(variant.owner, ClassPatch::new).add(variant.node);
      codeAfter += variant.size();
    }
    Map<String, byte[]> originals = jar.classes();
    Map<String, byte[]> changed = new HashMap<>();
    patches.forEach(
        (info, patch) -> {
          rewriter.fieldsAddedTo(info).forEach(patch::addIfUsed);
          changed.put(info.name(), patch.applyTo(originals.getOrDefault(info.name(), new byte[0])));
        });
    return new Outcome(
        jar.with(changed), decisions, rewritten.size(), variants.size(), codeBefore, codeAfter);
  }

  /** Makes each variant private unless one of its callers needs more. */
  private void hideVariants(Set<Method> variants) {
    Map<Method, MethodNode> callers = new LinkedHashMap<>(rewritten);
    variants.forEach(variant -> callers.put(variant, variant.node));
    Set<Method> shared = new HashSet<>();
    callers.forEach(
        (caller, code) -> {
          Access access = new Access(classes, caller.owner);
          allVariants.calledBy(code).stream()
              .filter(variant -> !access.allows(variant.owner, Opcodes.ACC_PRIVATE))
              .forEach(shared::add);
        });
    for (Method variant : variants) {
      variant.node.access |= shared.contains(variant) ? 0 : Opcodes.ACC_PRIVATE;
    }
  }
}
