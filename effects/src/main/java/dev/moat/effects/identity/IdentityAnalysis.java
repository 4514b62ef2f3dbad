package dev.moat.effects.identity;

import com.google.common.base.Suppliers;
import dev.moat.ipo.Engine;
import dev.moat.ipo.trace.TraceStep;
import dev.moat.program.Hierarchy;
import dev.moat.program.Program;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.ClassTraits;
import dev.moat.program.classfile.Member;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.lang.reflect.Modifier;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Tells the classes that are immutable, and those whose objects need no identity. The first
 * question about identity reads all the code outside the JDK. Thread-safe.
 */
public final class IdentityAnalysis {
  /**
   * The supertypes in the JDK that use no identity, and that the JDK makes no objects of by name.
   */
  private static final Pattern HARMLESS =
      Pattern.compile(
          "java/lang/(Object|Record|Number|Comparable|Cloneable|CharSequence|Iterable|Runnable|AutoCloseable)"
              + "|java/io/(Serializable|Closeable)|java/util/(function/\\w+|Comparator|Iterator|Map\\$Entry)");

  private final Engine engine;
  private final Program program;
  private final Supplier<ApplicationTypes> types;
  private final Supplier<ApplicationFlows> flows;
  private final Map<String, List<TraceStep>> uses = new ConcurrentHashMap<>();

  public IdentityAnalysis(Engine engine) {
    this.engine = engine;
    this.program = engine.program();
    this.types = Suppliers.memoize(() -> new ApplicationTypes(engine));
    this.flows = Suppliers.memoize(() -> new ApplicationFlows(engine, types.get()));
  }

  /**
   * Names an instance field of a class, own or inherited, that is not final; empty if there is
   * none.
   */
  public List<TraceStep> mutability(ClassFile file) {
    Hierarchy.Ancestry ancestry = program.hierarchy().ancestry(file.name());
    return ancestry.chain().stream()
        .flatMap(above -> above.fields().entrySet().stream())
        .filter(
            field -> !Modifier.isStatic(field.getValue()) && !Modifier.isFinal(field.getValue()))
        .map(field -> "has the field " + field.getKey() + ", which is not final")
        .min(Comparator.naturalOrder())
        .or(
            () ->
                ancestry.rooted()
                    ? Optional.empty()
                    : Optional.of("has a superclass that is missing"))
        .map(text -> about(file, text))
        .orElse(List.of());
  }

  /**
   * The steps to a use of the identity of an object of a class or a subclass; empty if there is
   * none.
   */
  public List<TraceStep> identityUse(ClassFile file) {
    if (!program.isApplicationClass(file.name())) {
      return about(file, "belongs to the JDK, or cannot be trusted");
    }
    return types.get().below(file.name()).stream()
        .sorted(Comparator.comparing(lower -> !lower.equals(file)))
        .map(this::useOfExactly)
        .filter(steps -> !steps.isEmpty())
        .findFirst()
        .orElse(List.of());
  }

  private List<TraceStep> useOfExactly(ClassFile file) {
    List<TraceStep> known = uses.get(file.name());
    if (known == null) {
      String declared = byDeclaration(file);
      known = declared != null ? about(file, declared) : search(file);
      uses.put(file.name(), known);
    }
    return known;
  }

  private List<TraceStep> search(ClassFile file) {
    TraceStep blindSpot = flows.get().blindSpot();
    return blindSpot != null
        ? List.of(blindSpot)
        : new IdentitySearch(program.hierarchy(), types.get(), file.name())
            .from(flows.get().starts(file));
  }

  private @Nullable String byDeclaration(ClassFile file) {
    Set<String> above = new TreeSet<>(types.get().above(file));
    for (String name : above) {
      if (!program.isApplicationClass(name) && !HARMLESS.matcher(name).matches()) {
        return "has the supertype " + Types.display(name) + ", whose code may use its identity";
      }
    }
    for (ClassFile owner : program.hierarchy().ancestry(file.name()).chain()) {
      if (!owner.name().equals(Types.OBJECT) && owner.method(ClassTraits.FINALIZE) != null) {
        return "has a finalizer";
      }
    }
    if (types.get().mayBeImplemented(file)) {
      return "may be implemented by unseen code or a proxy";
    }
    if (file.methods().stream()
        .anyMatch(method -> method.ref().isConstructor() && types.get().isExposed(file, method))) {
      return "has a constructor that unseen code may call (--world closed rules that out)";
    }
    return above.contains("java/io/Serializable") && engine.unseen().isOpen()
        ? "may be serialised, and an object stream keeps track of objects by identity"
        : null;
  }

  private static List<TraceStep> about(ClassFile file, String text) {
    MethodRef place =
        file.methods().stream()
            .map(Member::ref)
            .min(Comparator.comparing(method -> !method.isConstructor()))
            .orElse(new MethodRef(file.name(), "<init>", "()V"));
    return List.of(new TraceStep(place, Step.NOWHERE, Types.display(file.name()) + " " + text));
  }
}
