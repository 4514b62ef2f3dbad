package dev.moat.effects.identity;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.Iterables;
import com.google.common.collect.ListMultimap;
import dev.moat.callgraph.Dispatcher;
import dev.moat.ipo.CallTargets;
import dev.moat.ipo.Engine;
import dev.moat.ipo.trace.TraceStep;
import dev.moat.program.Program;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Member;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How references move through all the code outside the JDK, and where their identity is used. A
 * field is one vertex for all its holders, and a method is the same for all its callers.
 */
final class ApplicationFlows {
  private final Engine engine;
  private final Program program;
  private final ApplicationTypes types;
  private final JdkCalls jdk;
  final ReflectiveFlows reflection;
  private final Map<MethodRef, Ports> methods = new HashMap<>();
  private final Map<MethodRef, Ports> virtualCalls = new HashMap<>();
  private final Map<FieldRef, FlowVertex> fields = new HashMap<>();
  private final Map<String, FlowVertex> classes = new HashMap<>();
  private final ListMultimap<String, Start> allocations = ArrayListMultimap.create();
  private @Nullable TraceStep blindSpot;

  /** Where a search begins. */
  record Start(FlowVertex vertex, TraceStep step) {}

  /** The receiver and the arguments of a method or a call, and its result. Null for a primitive. */
  record Ports(List<@Nullable FlowVertex> arguments, @Nullable FlowVertex result) {
    List<FlowVertex> references() {
      return arguments.stream().filter(Objects::nonNull).toList();
    }
  }

  ApplicationFlows(Engine engine, ApplicationTypes types) {
    this.engine = engine;
    this.program = engine.program();
    this.types = types;
    this.jdk = new JdkCalls(engine.unseen().isOpen(), types);
    this.reflection = new ReflectiveFlows(program, types, this);
    for (ClassFile file : types.all) {
      file.methods().stream()
          .filter(method -> !method.isAbstract())
          .forEach(method -> new BodyFlows(engine, types, this, file, method).read());
      if (!file.isAbstract()) {
        addCallbacks(file);
      }
    }
    reflection.finish();
    for (ClassFile file : types.all) {
      if (file.isPublic() && (!allocations.containsKey(file.name()) || types.mayBeProvider(file))) {
        file.methods().stream()
            .findFirst()
            .ifPresent(
                first ->
                    vertexOf(file.name())
                        .arrives(
                            first.ref(),
                            Step.NOWHERE,
                            () -> "an object that the JDK may make by name"));
      }
    }
  }

  /** Code that may get at any object without a flow; null if there is none. */
  @Nullable TraceStep blindSpot() {
    return blindSpot;
  }

  /** The allocations of a class, and the receiver of each method that it has. */
  List<Start> starts(ClassFile file) {
    List<Start> starts =
        new ArrayList<>(
            allocations.containsKey(file.name()) ? allocations.get(file.name()) : List.of());
    for (String name : new TreeSet<>(types.above(file))) {
      for (Member method : requireNonNull(program.find(name)).methods()) {
        Ports ports = method.isStatic() ? null : methods.get(method.ref());
        if (ports != null) {
          starts.add(
              new Start(
                  ports.references().get(0), new TraceStep(method.ref(), 0, "receives this")));
        }
      }
    }
    return starts;
  }

  void noteBlindSpot(MethodRef method, int at, String text) {
    if (blindSpot == null && engine.unseen().mayRun(method)) {
      blindSpot = new TraceStep(method, at, text + ", and so may get at any object");
    }
  }

  void addAllocation(String className, Start start) {
    allocations.put(className, start);
  }

  FlowVertex field(FieldRef named, FlowVertex.Located first) {
    FieldRef declared = Objects.requireNonNullElse(program.hierarchy().resolve(named), named);
    return fields.computeIfAbsent(
        declared,
        key -> {
          FlowVertex field = new FlowVertex(types.verified(key.type()));
          ClassFile owner =
              program.isApplicationClass(key.owner()) ? program.find(key.owner()) : null;
          if (owner == null || !owner.fields().containsKey(key) || types.isExposed(owner, key)) {
            field.leaves(
                first.method(),
                first.step().at(),
                () -> "stored in the field " + key + ", which unseen code or the JDK may read");
          }
          return field;
        });
  }

  Ports portsOf(Member method) {
    return methods.computeIfAbsent(method.ref(), key -> newPorts(method));
  }

  private Ports newPorts(Member method) {
    return new Ports(
        Arrays.stream(method.parameterTypes()).map(this::vertexOrNull).toList(),
        vertexOrNull(method.ref().resultType()));
  }

  private @Nullable FlowVertex vertexOrNull(@Nullable String type) {
    return type == null ? null : new FlowVertex(types.verified(type));
  }

  FlowVertex vertexOf(String className) {
    return classes.computeIfAbsent(className, FlowVertex::new);
  }

  /** An object is a container for what the JDK passes to its methods, and gets from them. */
  private void addCallbacks(ClassFile file) {
    FlowVertex object = vertexOf(file.name());
    for (String name : new TreeSet<>(types.above(file))) {
      ClassFile above = program.isApplicationClass(name) ? null : program.find(name);
      for (Member declared : above == null ? List.<Member>of() : above.methods()) {
        Member own =
            declared.isStatic() || declared.isPrivate() || declared.ref().isConstructor()
                ? null
                : program.hierarchy().select(file.name(), declared);
        if (own == null || !program.isApplicationClass(own.ref().owner()) || own.isAbstract()) {
          continue;
        }
        Ports ports = portsOf(own);
        object.flowsTo(ports.references().get(0), null);
        for (FlowVertex parameter : Iterables.skip(ports.references(), 1)) {
          boolean compares =
              EqualsIdiom.isEquals(declared.ref()) || declared.ref().name().equals("compareTo");
          parameter.comesOutOf(object, null);
          if (compares) {
            parameter.comesOutOf(jdk.compared, null);
            parameter.arrives(own.ref(), 0, () -> "what the JDK compares an object with");
          }
        }
        Stream.ofNullable(ports.result()).forEach(result -> result.goesInto(object, null));
      }
    }
  }

  void call(Ports caller, MethodRef target, FlowVertex.Located call) {
    Member member = program.declaration(target);
    if (member == null) {
      JdkCalls.unknown(target, "which is unknown code", caller.references(), caller.result(), call);
    } else if (program.isApplicationClass(target.owner())) {
      connect(caller, portsOf(member), call);
    } else {
      jdk.link(target, caller.references(), caller.result(), call);
    }
  }

  private static void connect(Ports caller, Ports callee, FlowVertex.Located call) {
    for (int i = 0; i < caller.arguments().size(); i++) {
      FlowVertex.flow(caller.arguments().get(i), callee.arguments().get(i), call);
    }
    FlowVertex.flow(callee.result(), caller.result(), call);
  }

  /** The overrides of a method that the JDK declares are reached as callbacks. */
  void virtualCall(Ports caller, Member resolved, MethodRef named, FlowVertex.Located call) {
    boolean copiesObject = resolved.ref().equals(Dispatcher.CLONE) && !Types.isArray(named.owner());
    if (JdkCalls.isCommon(named) && !resolved.isPrivate()) {
      jdk.common(named, caller.references(), call);
    } else if (resolved.isPrivate()
        || (!program.isApplicationClass(resolved.ref().owner()) && !copiesObject)) {
      call(caller, resolved.ref(), call);
    } else {
      Ports any = virtualCalls.get(named);
      if (any == null) {
        any = newPorts(resolved);
        virtualCalls.put(named, any);
        for (MethodRef target : seenTargets(named.owner(), resolved)) {
          call(any, target, call);
        }
      }
      connect(caller, any, call);
      if (!new CallTargets(engine).onType(named.owner(), named).known()) {
        Ports given =
            new Ports(caller.arguments().subList(1, caller.arguments().size()), caller.result());
        JdkCalls.unknown(
            named, "whose targets are not all known", given.references(), given.result(), call);
      }
    }
  }

  private SortedSet<MethodRef> seenTargets(String type, Member resolved) {
    return types.below(type).stream()
        .map(
            file ->
                Objects.requireNonNullElse(
                    program.hierarchy().select(file.name(), resolved), resolved))
        .filter(target -> !target.isAbstract())
        .map(Member::ref)
        .collect(Collectors.toCollection(TreeSet::new));
  }
}
