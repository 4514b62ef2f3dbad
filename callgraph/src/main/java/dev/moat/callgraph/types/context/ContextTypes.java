package dev.moat.callgraph.types.context;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.Dispatcher;
import dev.moat.callgraph.MethodContext;
import dev.moat.callgraph.Targets;
import dev.moat.callgraph.code.InstructionGraph;
import dev.moat.callgraph.types.ClassSet;
import dev.moat.callgraph.types.FieldWriters;
import dev.moat.program.Hierarchy;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.DefUse;
import dev.moat.program.classfile.Member;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import dev.moat.program.throwing.ThrowingPaths;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * Follows objects from allocations to the calls that dispatch on them: through variables,
 * arguments, results, and the fields of objects whose constructor is known. No answer depends on
 * what was asked before. Not thread-safe.
 *
 * <pre>{@code
 * private final Ring ring = new Ring(new UnsafeBuffer(bytes));
 * ring.write(1);  // its calls on the buffer run UnsafeBuffer's methods, in any world
 * }</pre>
 */
public final class ContextTypes {
  /** How many results and fields in a row are followed back to their source. */
  private static final int DEPTH = 5;

  final Hierarchy hierarchy;
  final Options options;
  final FieldContents fields;
  private final Dispatcher dispatcher;
  private final Map<MethodRef, Optional<DefUse>> chains = new HashMap<>();
  private final Map<List<Object>, TypedBody.Paths> paths = new HashMap<>();
  private final Map<TypedCall, Optional<TypedBody>> bodies = new HashMap<>();
  private final Map<List<Object>, KnownValue> results = new HashMap<>();

  /**
   * What a search follows.
   *
   * @param cut what cuts the paths that only throw; null if they count
   * @param prunes whether a branch is left out that constants and known objects rule out
   * @param handles the shape of the variable handle that a call returns, if its arguments tell
   * @param receivers the classes that the whole program brings to an instruction of a method
   */
  public record Options(
      @Nullable ThrowingPaths cut,
      boolean prunes,
      FieldWriters writers,
      BiFunction<MethodInsnNode, List<KnownValue>, @Nullable Type> handles,
      BiFunction<MethodRef, Integer, ClassSet> receivers) {}

  public ContextTypes(Dispatcher dispatcher, Options options) {
    this.hierarchy = dispatcher.hierarchy();
    this.dispatcher = dispatcher;
    this.options = options;
    this.fields = new FieldContents(this);
  }

  public Hierarchy hierarchy() {
    return hierarchy;
  }

  public Options options() {
    return options;
  }

  /** Whether any answer so far may rest on what is stored in a field. */
  public boolean hasReadFields() {
    return fields.wasUsed;
  }

  /** The same object for equal calls. Null if there is no code, or it is invalid or too large. */
  public @Nullable TypedBody body(TypedCall call) {
    return remembered(
            bodies,
            call,
            () -> {
              DefUse uses = chainsOf(call);
              return Optional.ofNullable(uses == null ? null : type(call, uses));
            })
        .orElse(null);
  }

  private TypedBody type(TypedCall call, DefUse uses) {
    TypedBody.Paths cut = pathsOf(uses.code(), call.caught());
    return new TypedBody(this, cut, new BodyValues(this, call, uses, cut.graph(), DEPTH));
  }

  /** The values of a call as it is written, since an object may outlive a method that throws. */
  @Nullable BodyValues values(TypedCall call, int depth) {
    DefUse uses = chainsOf(call);
    return uses == null
        ? null
        : new BodyValues(
            this, call, uses, pathsOf(uses.code(), List.of(Types.THROWABLE)).graph(), depth);
  }

  private @Nullable DefUse chainsOf(TypedCall call) {
    MethodRef method = call.method();
    ClassFile file = requireNonNull(hierarchy.program().find(method.owner()));
    return call.hasCode()
        ? remembered(chains, method, () -> Optional.ofNullable(DefUse.of(file.written(method))))
            .orElse(null)
        : null;
  }

  private TypedBody.Paths pathsOf(Code written, List<String> caught) {
    return remembered(
        paths,
        List.of(written.method(), caught),
        () -> {
          ThrowingPaths.Cut cut =
              options.cut() == null
                  ? new ThrowingPaths.Cut(written, at -> List.of())
                  : options.cut().cut(written, caught);
          return new TypedBody.Paths(cut, new InstructionGraph(cut.code()));
        });
  }

  /** What a call may run; null if that is not known. */
  public @Nullable List<TypedCall> targets(
      int opcode, MethodRef method, List<KnownValue> arguments) {
    if (opcode == Opcodes.INVOKESTATIC || opcode == Opcodes.INVOKESPECIAL) {
      Member resolved = hierarchy.resolve(method);
      return resolved == null ? null : List.of(new TypedCall(resolved, arguments));
    }
    List<TypedCall> calls = new ArrayList<>();
    List<KnownObject> receivers = arguments.get(0).objects();
    if (receivers == null
        || receivers.stream().anyMatch(object -> object.type().equals(KnownObject.HANDLE))) {
      return add(dispatcher.implementations(method.owner(), method), arguments, calls)
          ? calls
          : null;
    }
    for (KnownObject receiver : receivers) {
      List<KnownValue> narrowed = new ArrayList<>(arguments);
      narrowed.set(0, KnownValue.of(receiver));
      if (!add(dispatcher.onClass(receiver.type(), method), narrowed, calls)) {
        return null;
      }
    }
    return calls;
  }

  /** A model may stand in for unseen overrides, but it does not say what they allocate. */
  private boolean add(Targets targets, List<KnownValue> arguments, List<TypedCall> calls) {
    for (MethodContext context : targets.contexts()) {
      Member member = hierarchy.program().declaration(context.method());
      if (member == null || member.isAbstract()) {
        return false;
      }
      calls.add(new TypedCall(member, arguments));
    }
    return targets.known();
  }

  /** What a declared type tells; null stands for a primitive. */
  public KnownValue declared(@Nullable String type) {
    return type == null || dispatcher.exactClass(type) == null
        ? KnownValue.ANY
        : KnownValue.of(KnownObject.of(Types.isArray(type) ? KnownObject.ARRAY : type)).orNull();
  }

  /** The reference that a call returns. */
  KnownValue result(TypedCall call, int depth) {
    return remembered(
        results,
        List.of(call, depth),
        () -> {
          BodyValues callee = values(call, depth);
          return callee == null
              ? KnownValue.ANY
              : callee.joined(at -> callee.opcode(at) == Opcodes.ARETURN);
        });
  }

  /** Unlike {@link Map#computeIfAbsent}, it lets the computation ask the same map. */
  static <K, V> V remembered(Map<K, V> memory, K key, Supplier<V> compute) {
    V known = memory.get(key);
    if (known == null) {
      known = compute.get();
      memory.put(key, known);
    }
    return known;
  }
}
