package dev.moat.effects.identity;

import static java.util.Objects.requireNonNull;

import dev.moat.ipo.trace.TraceStep;
import dev.moat.program.Program;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.classfile.Member;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Adds what reflection does to {@link ApplicationFlows}. A member is exposed if some call may look
 * it up, and some call uses a member of its kind. What it yields then flows to each such use.
 *
 * <pre>{@code
 * Field last = Cart.class.getDeclaredField("last");  // finds Cart.last, and no other field
 * synchronized (last.get(cart)) { ... }              // locks what any found field holds
 * }</pre>
 */
final class ReflectiveFlows {
  private static final String SERIALIZABLE = "java/io/Serializable";
  private static final String WRITE_REPLACE = "writeReplace";
  private static final MemberPattern ALL_OF_PROGRAM = new MemberPattern(Types.OBJECT, null);

  private final Program program;
  private final ApplicationTypes types;
  private final ApplicationFlows flows;
  private final Set<Lookup> seen = new HashSet<>();
  private final Deque<Found> pending = new ArrayDeque<>();

  /** For each kind of member that is used, all that those uses yield. */
  private final Map<Kind, FlowVertex> yields = new EnumMap<>(Kind.class);

  /** Methods come first, since one may be a part of reflection that uses another kind. */
  private enum Kind {
    METHOD,
    FIELD,
    CONSTRUCTOR
  }

  private enum Among {
    ALL,
    PUBLIC,
    INSTANCE;

    boolean has(int access) {
      return this == ALL
          || (this == PUBLIC ? Modifier.isPublic(access) : !Modifier.isStatic(access));
    }
  }

  /**
   * A search for members.
   *
   * @param handled whether the JDK uses them itself, as through a handle, where nothing is followed
   */
  private record Lookup(Kind kind, MemberPattern pattern, Among among, boolean handled) {}

  private record Found(Lookup lookup, FlowVertex.Located call) {}

  ReflectiveFlows(Program program, ApplicationTypes types, ApplicationFlows flows) {
    this.program = program;
    this.types = types;
    this.flows = flows;
  }

  /** Notes a call of a method outside the program. */
  void call(
      MethodRef target,
      Supplier<MemberPattern> operands,
      @Nullable FlowVertex result,
      FlowVertex.Located call) {
    ReflectiveApi api = ReflectiveApi.of(target);
    if (api == null) {
      return;
    }
    Among among = target.name().startsWith("getDeclared") ? Among.ALL : Among.PUBLIC;
    switch (api) {
      case FINDS_FIELDS -> find(Kind.FIELD, operands.get(), among, call);
      case FINDS_METHODS -> find(Kind.METHOD, operands.get(), among, call);
      case FINDS_CONSTRUCTORS -> find(Kind.CONSTRUCTOR, operands.get(), among, call);
      case FINDS_RELATED -> {
        find(Kind.METHOD, ALL_OF_PROGRAM, Among.ALL, call);
        find(Kind.CONSTRUCTOR, ALL_OF_PROGRAM, Among.ALL, call);
      }
      case USES_FIELD -> use(Kind.FIELD, result, call);
      case USES_METHOD -> use(Kind.METHOD, result, call);
      case USES_CONSTRUCTOR -> use(Kind.CONSTRUCTOR, result, call);
      case INSTANTIATES -> {
        find(Kind.CONSTRUCTOR, operands.get(), Among.ALL, call);
        use(Kind.CONSTRUCTOR, result, call);
      }
      case UNREFLECTS_FIELD -> use(Kind.FIELD, unfollowed(call), call);
      case UNREFLECTS_METHOD -> use(Kind.METHOD, unfollowed(call), call);
      case UNREFLECTS_CONSTRUCTOR -> use(Kind.CONSTRUCTOR, unfollowed(call), call);
      case HANDLES_FIELD -> handle(Kind.FIELD, operands.get(), Among.ALL, call);
      case HANDLES_METHOD -> handle(Kind.METHOD, operands.get(), Among.ALL, call);
      case HANDLES_CONSTRUCTOR -> handle(Kind.CONSTRUCTOR, operands.get(), Among.ALL, call);
      case LOADS_SERVICES -> {
        handle(Kind.CONSTRUCTOR, operands.get(), Among.PUBLIC, call);
        handle(Kind.METHOD, new MemberPattern(Types.OBJECT, "provider"), Among.PUBLIC, call);
      }
      case STREAMS_OBJECTS -> stream(call);
      case REACHES_ANYTHING ->
          flows.noteBlindSpot(call.method(), call.step().at(), "calls " + nameOf(call));
    }
  }

  /** Exposes the members, once all the code is read. */
  void finish() {
    for (Kind kind : Kind.values()) {
      for (List<Found> ready = take(kind); !ready.isEmpty(); ready = take(kind)) {
        ready.forEach(this::expose);
      }
    }
  }

  private List<Found> take(Kind kind) {
    List<Found> ready =
        pending.stream()
            .filter(
                found ->
                    found.lookup().kind() == kind
                        && (found.lookup().handled() || yields.containsKey(kind)))
            .toList();
    pending.removeAll(new HashSet<>(ready));
    return ready;
  }

  private void stream(FlowVertex.Located call) {
    MemberPattern all = new MemberPattern(SERIALIZABLE, null);
    handle(Kind.CONSTRUCTOR, all, Among.ALL, call);
    handle(Kind.FIELD, all, Among.INSTANCE, call);
    handle(Kind.METHOD, new MemberPattern(SERIALIZABLE, WRITE_REPLACE), Among.INSTANCE, call);
    handle(Kind.METHOD, new MemberPattern(SERIALIZABLE, "readResolve"), Among.INSTANCE, call);
  }

  private void find(Kind kind, MemberPattern pattern, Among among, FlowVertex.Located call) {
    add(new Lookup(kind, pattern, among, false), call);
  }

  private void handle(Kind kind, MemberPattern pattern, Among among, FlowVertex.Located call) {
    add(new Lookup(kind, pattern, among, true), call);
  }

  private void add(Lookup lookup, FlowVertex.Located call) {
    if (seen.add(lookup)) {
      pending.add(new Found(lookup, call));
    }
  }

  private void use(Kind kind, @Nullable FlowVertex result, FlowVertex.Located call) {
    FlowVertex.flow(
        yields.computeIfAbsent(kind, key -> new FlowVertex(Types.OBJECT)), result, call);
    // The handler of a proxy is given a method that nobody has looked up.
    if (kind == Kind.METHOD && types.hasProxies) {
      find(kind, ALL_OF_PROGRAM, Among.PUBLIC, call);
    }
  }

  private static FlowVertex unfollowed(FlowVertex.Located call) {
    FlowVertex lost = new FlowVertex(Types.OBJECT);
    lost.leaves(
        call.method(),
        call.step().at(),
        () -> "reached by " + nameOf(call) + ", and followed no further");
    return lost;
  }

  private static String nameOf(FlowVertex.Located call) {
    return ((Step.Call) call.step()).method().shortName();
  }

  private void expose(Found found) {
    Lookup lookup = found.lookup();
    FlowVertex.Located call = found.call();
    FlowVertex yielded =
        lookup.handled() ? unfollowed(call) : requireNonNull(yields.get(lookup.kind()));
    String type = Objects.requireNonNullElse(lookup.pattern().type(), Types.OBJECT);
    if (lookup.kind() == Kind.CONSTRUCTOR) {
      types.below(type).forEach(file -> exposeConstructors(file, found, yielded));
      return;
    }
    SortedSet<String> owners = new TreeSet<>();
    types.below(type).forEach(file -> owners.addAll(types.above(file)));
    if (lookup.kind() == Kind.METHOD) {
      owners.addAll(
          lookup.pattern().type() == null
              ? ReflectiveApi.OWNERS
              : Types.isArray(type) ? List.of() : program.hierarchy().ancestry(type).names());
      // A lambda has that method too, and it gives the captured values.
      if (WRITE_REPLACE.equals(lookup.pattern().name())) {
        stream(call);
      }
    }
    for (String name : owners) {
      ClassFile owner = program.find(name);
      if (owner != null && lookup.kind() == Kind.METHOD) {
        exposeMethods(owner, found, yielded);
      } else if (owner != null && program.isApplicationClass(name)) {
        exposeFields(owner, found, yielded);
      }
    }
  }

  private void exposeFields(ClassFile owner, Found found, FlowVertex yielded) {
    MemberPattern pattern = found.lookup().pattern();
    boolean meansCapture =
        Lambda.hostOf(owner.name()) != null
            && (pattern.name() == null || pattern.name().startsWith("arg$"));
    owner
        .fields()
        .forEach(
            (field, access) -> {
              if (field.type() != null
                  && found.lookup().among().has(access)
                  && (meansCapture || pattern.allows(field.name()))) {
                FlowVertex contents = flows.field(field, found.call());
                contents.flowsTo(yielded, found.call());
                arrives(contents, "store in the field " + field, found.call());
              }
            });
  }

  private void exposeMethods(ClassFile owner, Found found, FlowVertex yielded) {
    for (Member method : owner.methods()) {
      if (method.ref().name().startsWith("<")
          || !found.lookup().among().has(method.access())
          || !found.lookup().pattern().allows(method.ref().name())) {
        continue;
      }
      if (program.isApplicationClass(owner.name())) {
        FlowVertex.flow(exposeParameters(method, found.call()).result(), yielded, found.call());
      } else {
        call(method.ref(), () -> MemberPattern.ANY, unfollowed(found.call()), found.call());
      }
    }
  }

  private void exposeConstructors(ClassFile file, Found found, FlowVertex yielded) {
    FlowVertex.Located call = found.call();
    List<Member> constructors =
        file.methods().stream()
            .filter(
                method ->
                    method.ref().isConstructor() && found.lookup().among().has(method.access()))
            .toList();
    if (!file.isAbstract() && (found.lookup().among() == Among.ALL || !constructors.isEmpty())) {
      constructors.forEach(constructor -> exposeParameters(constructor, call));
      arrives(flows.vertexOf(file.name()), "make", call);
      flows.addAllocation(
          file.name(),
          new ApplicationFlows.Start(
              yielded,
              new TraceStep(
                  call.method(),
                  call.step().at(),
                  "calls "
                      + nameOf(call)
                      + ", by which reflection may make "
                      + Types.display(file.name()))));
    }
  }

  private ApplicationFlows.Ports exposeParameters(Member method, FlowVertex.Located call) {
    ApplicationFlows.Ports ports = flows.portsOf(method);
    ports
        .references()
        .forEach(parameter -> arrives(parameter, "pass to " + method.ref().shortName(), call));
    return ports;
  }

  private static void arrives(FlowVertex vertex, String deed, FlowVertex.Located call) {
    vertex.arrives(call.method(), call.step().at(), () -> "an object that reflection may " + deed);
  }
}
