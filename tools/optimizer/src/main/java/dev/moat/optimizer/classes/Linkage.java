package dev.moat.optimizer.classes;

import dev.moat.optimizer.classes.ClassInfo.Home;
import dev.moat.optimizer.ir.DynamicCall;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.MethodNode;

/**
 * Which types are there wherever one class runs. A type is <em>present</em> if the JVM loads it to
 * link that class; or if the class's {@link JavaRelease} has it; or if it is in the input, is for
 * no later release, and all its supertypes are present. Any other is <em>optional</em>, even on the
 * class path.
 *
 * <p>A rewrite may neither make the class need an optional type, nor remove a use of one, since a
 * program may find out by that use whether a library is there.
 */
public final class Linkage {
  private final Classes classes;
  private final ClassInfo host;
  private final JavaRelease release;

  /** What verifying each of the class's methods loads, by name and descriptor. */
  private final Map<String, Set<String>> loads = new HashMap<>();

  private final Set<String> inherited;
  private final Set<String> needed = new HashSet<>();
  private final Map<String, Boolean> linked = new HashMap<>();
  private final Map<String, Boolean> bundled = new HashMap<>();

  Linkage(Classes classes, ClassInfo host, JavaRelease release) {
    this.classes = classes;
    this.host = host;
    this.release = release;
    this.inherited = Set.copyOf(classes.supertypes(host.name()));
    need(host.name());
    if (host.home == Home.INPUT) {
      List<MethodNode> methods = host.withStackMaps();
      if (methods == null) {
        loads.put("", Set.of(VerifierLoads.UNKNOWN));
      } else {
        methods.forEach(
            method ->
                loads.put(
                    method.name + method.desc, VerifierLoads.of(method, host.name(), classes)));
      }
      loads.values().forEach(types -> types.forEach(this::need));
    }
  }

  private void need(String name) {
    if (needed.add(name)) {
      needed.addAll(classes.supertypes(name));
    }
  }

  /** The oldest Java that must be able to run the class. */
  public JavaRelease release() {
    return release;
  }

  /** Whether a class, or the elements of an array type, are sure to load. */
  public boolean isPresent(String type) {
    Type element = Classes.elementOf(type);
    return element.getSort() != Type.OBJECT
        || needed.contains(element.getInternalName())
        || isBundled(element.getInternalName());
  }

  /** Whether all the types of a method's or a field's descriptor are present. */
  public boolean arePresent(String descriptor) {
    return typesIn(descriptor).allMatch(this::isPresent);
  }

  /** The classes and array types that a descriptor names. */
  public static Stream<String> typesIn(String descriptor) {
    Stream<Type> types =
        descriptor.startsWith("(")
            ? Stream.concat(
                Stream.of(Type.getArgumentTypes(descriptor)),
                Stream.of(Type.getReturnType(descriptor)))
            : Stream.of(Type.getType(descriptor));
    return types.filter(type -> type.getSort() >= Type.ARRAY).map(Type::getInternalName);
  }

  /** Whether making a lambda is sure to find all that its call site names, and to link it. */
  public boolean links(DynamicCall lambda) {
    return Stream.of(lambda.type().getInternalName(), lambda.implementation().getOwner())
            .allMatch(type -> inherited.contains(type) || links(type))
        && arePresent(lambda.implementation().getDesc())
        && arePresent(lambda.descriptor())
        && arePresent(lambda.enforced().getDescriptor())
        && arePresent(lambda.interfaceMethod().getDescriptor());
  }

  /** Whether another class is sure to load and to pass verification, or an array type to load. */
  public boolean links(String name) {
    return name.startsWith("[")
        ? isPresent(name)
        : linked.computeIfAbsent(name, this::examineLinking);
  }

  private boolean examineLinking(String name) {
    return isPresent(name)
        && classes.supertypes(name).stream()
            .map(classes::find)
            .allMatch(
                type ->
                    type != null
                        && (type.home != Home.INPUT
                            || classes.linkage(type).loads.values().stream()
                                .flatMap(Set::stream)
                                .allMatch(this::isPresent)));
  }

  /** Whether a class comes with the release, or with the input as all its supertypes do. */
  private boolean isBundled(String name) {
    Boolean known = bundled.putIfAbsent(name, false);
    if (known == null) {
      known = examine(classes.find(name));
      bundled.put(name, known);
    }
    return known;
  }

  private boolean examine(@Nullable ClassInfo info) {
    if (info == null) {
      return false;
    }
    return switch (info.home) {
      case JDK -> release.hasType(info.name());
      case CLASS_PATH -> false;
      case STAND_IN -> true;
      case INPUT ->
          JavaRelease.of(info).number() <= release.number()
              && info.parents().stream()
                  .allMatch(parent -> inherited.contains(parent) || isBundled(parent));
    };
  }

  /**
   * Why a method may not have some code, or null: with it the class would link, or could be
   * reflected on, in other places than before.
   */
  public @Nullable String linkageChange(Method method, MethodNode code) {
    if (loads.values().stream().anyMatch(types -> types.contains(VerifierLoads.UNKNOWN))) {
      return "it cannot be told what verifying its class loads";
    }
    Set<String> loaded = VerifierLoads.of(code, host.name(), classes);
    Stream<String> reflected =
        method.isGenerated()
            ? typesIn(code.desc).filter(type -> !isInSignature(type))
            : Stream.empty();
    Optional<String> added =
        Stream.concat(loaded.stream(), reflected).filter(type -> !isPresent(type)).findFirst();
    if (added.isPresent()) {
      return "its class would need " + Classes.external(added.get()) + ", which may be absent";
    }
    return loads.getOrDefault(code.name + code.desc, Set.of()).stream()
        .filter(type -> !isBundled(type) && !inherited.contains(type))
        .filter(type -> loaded.stream().noneMatch(kept -> needs(kept, type)))
        .findFirst()
        .map(type -> "its class might link without " + Classes.external(type))
        .orElse(null);
  }

  private boolean needs(String type, String other) {
    return type.equals(other) || classes.supertypes(type).contains(other);
  }

  /** Reflection on the declared methods then loads the type already. */
  private boolean isInSignature(String type) {
    return host.methods().stream()
        .filter(method -> !method.node.name.startsWith("<"))
        .anyMatch(method -> typesIn(method.node.desc).anyMatch(type::equals));
  }
}
