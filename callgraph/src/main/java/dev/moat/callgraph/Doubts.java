package dev.moat.callgraph;

import dev.moat.callgraph.world.Breaches;
import dev.moat.callgraph.world.ClosedWorld;
import dev.moat.program.Hierarchy;
import dev.moat.program.Program;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Member;
import dev.moat.program.flow.Flow;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Says why a call is not followed, and what would mend that. Each answer continues the words
 * "passed to Sink.take, ". Only traces ask, so no verdict depends on it.
 */
public final class Doubts {
  private final Dispatcher dispatcher;
  private final OverrideSearch overrides;
  private final Hierarchy hierarchy;
  private final Program program;
  private final UnseenCode unseen;
  private final Subtypes subtypes;
  private final BodySource bodies;

  Doubts(
      Dispatcher dispatcher,
      OverrideSearch overrides,
      UnseenCode unseen,
      Subtypes subtypes,
      BodySource bodies) {
    this.dispatcher = dispatcher;
    this.overrides = overrides;
    this.hierarchy = dispatcher.hierarchy();
    this.program = hierarchy.program();
    this.unseen = unseen;
    this.subtypes = subtypes;
    this.bodies = bodies;
  }

  /** The words for a bound, which is named as in the manual. */
  public static String ofBound(String bound) {
    return "where a bound was reached: " + bound;
  }

  /** Why the summary of a method says nothing. */
  public String ofSummary(MethodRef method) {
    Flow.Failure failure = bodies.flow(MethodContext.of(method)).failure();
    return failure == null
        ? ofBound("its summary took too much work or did not settle")
        : "whose code is not analysed: " + failure.message();
  }

  /** Why a method cannot be found at or above a class. */
  public String ofLookup(String type, MethodRef method) {
    String absent = absentAbove(type);
    absent = absent == null ? absentAbove(method.owner()) : absent;
    if (absent == null) {
      return "which "
          + Types.display(type)
          + " does not have in this form (check the versions on --classpath, and --jdk)";
    }
    boolean present = program.ownClasses().stream().map(ClassFile::name).anyMatch(absent::equals);
    return "which is unknown code, since the class "
        + Types.display(absent)
        + (present
            ? " cannot be trusted (see the problems of the report)"
            : " is missing (add it to --classpath)");
  }

  /** Why the targets of a virtual call on any object of a type are not known. */
  public String ofDispatch(String declared, MethodRef method) {
    Member resolved = hierarchy.resolve(method);
    if (resolved == null || resolved.isStatic()) {
      return ofLookup(method.owner(), method);
    }
    if (dispatcher.joinedOnType(declared, method).known()) {
      return "which is not followed, since its receiver is shared and it is given nothing else to track";
    }
    return ofSubtypes(dispatcher.narrower(declared, method), resolved);
  }

  /** Why a search for allocations, which joins no targets, does not see all that a call may run. */
  public String ofCall(MethodRef method) {
    Member resolved = hierarchy.resolve(method);
    if (resolved == null) {
      return ofLookup(method.owner(), method);
    }
    return resolved.isStatic() || dispatcher.implementations(method.owner(), method).known()
        ? "which may run unknown code"
        : ofSubtypes(method.owner(), resolved);
  }

  private String ofSubtypes(String type, Member resolved) {
    if (Hierarchy.isAboveArrays(type)) {
      return "whose receiver may be of any class (give it a narrower type)";
    }
    int classes = 0;
    Set<String> seen = new HashSet<>(Set.of(type));
    Deque<String> pending = new ArrayDeque<>(seen);
    while (!pending.isEmpty()) {
      String name = pending.remove();
      ClassFile file = program.find(name);
      Member selected = file == null ? null : hierarchy.select(name, resolved);
      if (file == null || selected == null) {
        return ofLookup(name, resolved.ref());
      }
      if (overrides.mayBeOverridden(file, selected)) {
        return ofOverride(file);
      }
      classes += file.isAbstract() ? 0 : 1;
      if (!selected.isFinal()) {
        Subtypes.Direct below = subtypes.below(file);
        if (below.proxied()) {
          return "which a proxy of " + Types.display(name) + " may implement (call it on a class)";
        }
        below.names().stream().filter(seen::add).forEach(pending::add);
      }
      if (seen.size() > OverrideSearch.MAX_SUBTYPES) {
        return ofBound(
            Types.display(type) + " has more than " + OverrideSearch.MAX_SUBTYPES + " subtypes");
      }
    }
    return "whose receiver may be any of " + classes + " classes (give it a narrower type)";
  }

  private String ofOverride(ClassFile file) {
    String type = Types.display(file.name());
    String start = "which unseen code may override";
    String seal = file.isInterface() ? "seal " + type : "make it or " + type + " final";
    if (unseen.mayExtendInPackage(file)) {
      if (program.isTainted(Types.packageOf(file.name()))) {
        return start
            + ", since a class of its package is missing or unreadable (see the problems of the report)";
      }
      String library =
          unseen.subclassers().isEmpty()
              ? "a library that is not given"
              : Types.display(unseen.subclassers().get(0).name());
      return start + ", since " + library + " makes subclasses at run time (" + seal + ")";
    }
    ClosedWorld closed = unseen.closedWorld();
    if (closed != null) {
      Map.Entry<String, Breaches.Cause> widest = closed.breaches().widest().get(0);
      return start
          + ", since the closed world is reopened: "
          + Types.display(widest.getKey())
          + " "
          + widest.getValue().text();
    }
    return start
        + (program.isJdkClass(file.name())
            ? " (--world closed rules that out)"
            : " (" + seal + ", or use --world closed)");
  }

  /** A class at or above a type that is missing or not trusted. */
  private @Nullable String absentAbove(String type) {
    return Types.isArray(type)
        ? null
        : hierarchy.ancestry(type).names().stream()
            .filter(name -> program.find(name) == null)
            .sorted()
            .findFirst()
            .orElse(program.find(type) == null ? type : null);
  }
}
