package dev.moat.callgraph;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import dev.moat.program.Hierarchy;
import dev.moat.program.Program;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.ClassTraits;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.classfile.Member;
import dev.moat.program.input.ClassIndex;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The subtypes of a type that the program holds or may proxy. Only the classes that can see a type
 * are searched, so most searches read a single package of the JDK.
 */
final class Subtypes {
  private final Program program;
  private final UnseenCode unseen;
  private final Map<String, Direct> direct = new ConcurrentHashMap<>();
  private final Supplier<Boolean> makesProxies = Suppliers.memoize(this::findProxies);

  /**
   * What lies right below a type.
   *
   * @param names classes, interfaces and lambdas, sorted
   * @param proxied whether a proxy may implement it
   */
  record Direct(List<String> names, boolean proxied) {}

  Subtypes(Program program, UnseenCode unseen) {
    this.program = program;
    this.unseen = unseen;
  }

  private boolean findProxies() {
    Set<String> suspects = new HashSet<>();
    ClassTraits.PROXY_TYPES.forEach(
        type -> program.ownIndex().forEachMentioning(type, suspects::add));
    return suspects.stream()
        .filter(name -> !program.isJdkClass(name))
        .map(name -> requireNonNull(program.find(name)))
        .anyMatch(file -> file.traits().makesProxies() && unseen.mayRun(file));
  }

  Direct below(ClassFile file) {
    if (file.isFinal() || !file.permitted().isEmpty()) {
      return new Direct(file.permitted(), false);
    }
    return direct.computeIfAbsent(file.name(), name -> search(file));
  }

  /**
   * The overrides of a package-private method of the JDK, found without reading other packages.
   * Null if it is no such method, or if an override lets other packages see it.
   */
  @Nullable List<Member> overridesInPackage(Member method) {
    String owner = method.ref().owner();
    String pkg = Types.packageOf(owner);
    if (method.isInherited()
        || !program.isJdkClass(owner)
        || !program.jdk().reserves(pkg)
        || program.taintedPackages().contains(pkg)) {
      return null;
    }
    List<Member> overrides = new ArrayList<>();
    for (String name : program.jdk().index(pkg).subclasses()) {
      ClassFile file = program.find(name);
      Member own = file == null ? null : file.method(method.ref());
      if (own != null
          && !own.equals(method)
          && program.hierarchy().fit(name, owner) != Hierarchy.Fit.NO) {
        overrides.add(own);
      }
    }
    return overrides.stream().anyMatch(Member::isInherited) ? null : overrides;
  }

  private Direct search(ClassFile file) {
    String type = file.name();
    Set<String> names = new TreeSet<>();
    Set<String> mentioning = new HashSet<>();
    for (ClassIndex index : indexesThatSee(file)) {
      index.forEachDirectSubtype(type, names::add);
      if (file.isInterface()) {
        index.forEachMentioning(type, mentioning::add);
      }
    }
    boolean reachable = !program.isJdkClass(type) || unseen.isVisible(file);
    boolean proxied =
        file.isAnnotation() || (file.isInterface() && reachable && makesProxies.get());
    for (String name : mentioning) {
      ClassFile user = program.find(name);
      if (user != null) {
        proxied |= user.traits().literals().contains(type);
        for (Lambda lambda : user.traits().lambdas().values()) {
          if (lambda.interfaces().contains(type)) {
            names.add(lambda.className());
          }
        }
      }
    }
    return new Direct(List.copyOf(names), proxied);
  }

  private List<ClassIndex> indexesThatSee(ClassFile file) {
    List<ClassIndex> indexes = new ArrayList<>(List.of(program.ownIndex()));
    if (program.jdk().find(file.name()) != null) {
      String pkg = Types.packageOf(file.name());
      boolean extensible =
          file.isPublic() && (file.isInterface() || file.hasInheritedConstructor());
      for (String seeing : extensible ? program.jdk().packagesThatSee(pkg) : List.of(pkg)) {
        indexes.add(program.jdk().index(seeing));
      }
    }
    return indexes;
  }
}
