package dev.moat.callgraph;

import static java.util.Objects.requireNonNull;

import dev.moat.program.Hierarchy;
import dev.moat.program.Program;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.ClassTraits;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.classfile.Member;
import dev.moat.program.input.ClassIndex;
import dev.moat.program.memo.Memo;
import dev.moat.program.memo.MemoGraph;
import dev.moat.program.memo.ValueCodec;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The subtypes of a type that the program holds or may proxy. Only the classes that can see a type
 * are searched, so most searches read a single package of the JDK.
 */
final class Subtypes {
  private final Program program;
  private final UnseenCode unseen;
  private final Memo<String, Direct> direct;
  private final Memo<String, Direct> inJdk;
  private final Supplier<Boolean> makesProxies;

  /**
   * What lies right below a type.
   *
   * @param names classes, interfaces and lambdas, sorted
   * @param proxied whether a proxy may implement it
   */
  record Direct(List<String> names, boolean proxied) {
    static final ValueCodec<Direct> CODEC =
        new ValueCodec<>(
            (found, out) -> out.list(found.names, out::string).flag(found.proxied),
            in -> new Direct(in.list(in::string), in.flag()));
  }

  Subtypes(Program program, UnseenCode unseen) {
    this.program = program;
    this.unseen = unseen;
    MemoGraph memos = program.memos();
    this.direct =
        new Memo<>(
            memos, unseen.memoName("subtypes"), ValueCodec.STRING, Direct.CODEC, this::below);
    this.inJdk =
        new Memo<>(
            memos, unseen.memoName("JDK subtypes"), ValueCodec.STRING, Direct.CODEC, type -> {});
    this.makesProxies = unseen.fact("proxies", this::findProxies, Object::toString);
  }

  private boolean findProxies() {
    Set<String> suspects = new HashSet<>();
    ClassTraits.PROXY_TYPES.forEach(type -> suspects.addAll(program.mentioning(type)));
    return suspects.stream()
        .filter(name -> !program.isJdkClass(name))
        .map(name -> requireNonNull(program.find(name)))
        .anyMatch(
            file ->
                (file.traits().makesProxies() || file.traits().incomplete())
                    && unseen.mayRun(file));
  }

  Direct below(ClassFile file) {
    if (file.isFinal() || !file.permitted().isEmpty()) {
      return new Direct(file.permitted(), false);
    }
    return below(file.name());
  }

  private Direct below(String type) {
    return direct.get(type, () -> search(type));
  }

  /**
   * The overrides of a package-private method of the JDK, found without reading other packages.
   * Null if it is no such method, or if an override lets other packages see it.
   */
  @Nullable List<Member> overridesInPackage(Member method) {
    String owner = method.ref().owner();
    String pkg = Types.packageOf(owner);
    if (method.isInherited() || !program.isJdkClass(owner) || !program.isLeftToJdk(pkg)) {
      return null;
    }
    List<Member> overrides = new ArrayList<>();
    for (String name : program.jdkIndex(pkg).subclasses()) {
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

  private Direct search(String type) {
    ClassFile file = requireNonNull(program.find(type));
    SortedSet<String> names = program.directSubtypes(type);
    boolean reachable = !program.isJdkClass(type) || unseen.isVisible(file);
    boolean proxied = file.isAnnotation();
    if (file.isInterface()) {
      proxied |= reachable && makesProxies.get();
      proxied |= addLambdas(type, program.mentioning(type), names);
    }
    if (program.jdk().has(type)) {
      Direct theirs = inJdk.get(type, () -> searchJdk(file));
      names.addAll(theirs.names());
      proxied |= theirs.proxied();
    }
    return new Direct(List.copyOf(names), proxied);
  }

  private Direct searchJdk(ClassFile file) {
    String pkg = Types.packageOf(file.name());
    TreeSet<String> names = new TreeSet<>();
    Set<String> mentioning = new HashSet<>();
    boolean extensible = file.isPublic() && (file.isInterface() || file.hasInheritedConstructor());
    for (String seeing : extensible ? program.jdk().packagesThatSee(pkg) : List.of(pkg)) {
      ClassIndex index = program.jdkIndex(seeing);
      index.forEachDirectSubtype(file.name(), names::add);
      if (file.isInterface()) {
        index.forEachMentioning(file.name(), mentioning::add);
      }
    }
    boolean proxied = addLambdas(file.name(), mentioning, names);
    return new Direct(List.copyOf(names), proxied);
  }

  /**
   * Adds the lambdas of a type that some classes make, and tells whether one may hold its literal.
   */
  private boolean addLambdas(String type, Set<String> users, Set<String> names) {
    boolean literal = false;
    for (String name : users) {
      ClassFile user = program.find(name);
      if (user != null) {
        literal |= user.traits().literals().contains(type) || user.traits().incomplete();
        for (Lambda lambda : user.traits().lambdas().values()) {
          if (lambda.interfaces().contains(type)) {
            names.add(lambda.className());
          }
        }
      }
    }
    return literal;
  }
}
