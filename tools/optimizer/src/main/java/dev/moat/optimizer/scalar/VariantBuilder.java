package dev.moat.optimizer.scalar;

import static java.util.Objects.requireNonNull;

import dev.moat.optimizer.classes.Access;
import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.emit.Emitter;
import dev.moat.optimizer.inline.Callees;
import dev.moat.optimizer.ir.Bailout;
import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.DecisionLog;
import dev.moat.optimizer.ir.DynamicCall;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.NodeOrigin;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Parameter;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import dev.moat.optimizer.ir.VirtualKind;
import dev.moat.optimizer.web.Materializer;
import dev.moat.optimizer.web.Use;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Declares a variant of a method and then writes its code, which may call the variant itself.
 *
 * @param home the class that gets the variant
 */
record VariantBuilder(ScalarContext scalar, Method original, ClassInfo home) {
  private static final int MAX_FIELDS = 6;
  private static final int MAX_KINDS = 4;
  private static final int MAX_PARAMETERS = 24;
  private static final MemberRef SERIAL_VERSION = new MemberRef("", "serialVersionUID", "J");

  /**
   * Puts a variant beside its original if a host could call it there, and else in the host's class.
   *
   * @param initialised whether the original's class is known to have been initialised
   */
  static VariantBuilder forCaller(Trial trial, Method original, boolean initialised) {
    Method host = trial.host;
    Classes classes = trial.context.classes();
    ClassInfo owner = original.owner;
    Access access = new Access(classes, host.owner);
    boolean reachable =
        owner.isWritable()
            && access.allowsType(owner.name())
            && access.allows(owner, visibility(owner, classes));
    if (reachable
        && (initialised
            || original.isStatic()
            || classes.initializers().allowsStaticUse(owner, host))) {
      return new VariantBuilder(trial.scalar, original, owner);
    }
    if (!classes.initializers().allowsStaticUse(host.owner, host)) {
      throw new Bailout(
          "a static variant of " + original + " could wait for its class's initialiser");
    }
    return new VariantBuilder(trial.scalar, original, host.owner);
  }

  private Classes classes() {
    return scalar.context().classes();
  }

  /** The arguments for the variant, after what a call of the original would do first. */
  List<IrNode> enter(Snippet code, @Nullable VirtualKind receiver, List<IrNode> arguments) {
    if (original.isStatic() && home != original.owner) {
      code.add(Op.INITIALIZE, Sort.VOID, original.owner.name());
    }
    return Callees.checked(code, original, receiver, arguments);
  }

  Method declareWithFieldParameters(int position, VirtualKind kind) {
    List<Type> types = original.parameterTypes();
    types.remove(position);
    types.addAll(position, typesOf(kind.fields()));
    return declare(original.member().type(), types);
  }

  Method declareWithFieldResults(ReturnBuffers buffers) {
    if (buffers.results().kinds().size() > MAX_KINDS) {
      throw new Bailout("it returns objects of too many classes");
    }
    buffers.read().values().forEach(VariantBuilder::typesOf);
    List<Type> types = original.parameterTypes();
    types.addAll(buffers.types());
    return declare(buffers.resultType(), types);
  }

  private static List<Type> typesOf(List<MemberRef> fields) {
    List<Type> types = fields.stream().map(MemberRef::type).toList();
    if (types.size() > MAX_FIELDS || types.toString().contains(VirtualKind.PSEUDO_PACKAGE)) {
      throw new Bailout("the object has too much state");
    }
    return types;
  }

  private Method declare(Type result, List<Type> parameters) {
    if (original.size() > scalar.context().budget().variant()
        || parameters.size() > MAX_PARAMETERS) {
      throw new Bailout("it is too large for this level");
    }
    if (original.has(Opcodes.ACC_SYNCHRONIZED) || original.member().isConstructor()) {
      throw new Bailout("it is a constructor, or is synchronized");
    }
    int access = Opcodes.ACC_STATIC | Opcodes.ACC_SYNTHETIC;
    access |= original.node.access & Opcodes.ACC_STRICT;
    access |= visibility(home, classes());
    String descriptor = Type.getMethodDescriptor(result, parameters.toArray(Type[]::new));
    MethodNode node =
        new MethodNode(access, home.freshName(original.node.name), descriptor, null, null);
    Method variant = Method.made(home, node);
    home.declare(variant);
    return variant;
  }

  /** Every method that is not private counts towards a default {@code serialVersionUID}. */
  private static int visibility(ClassInfo owner, Classes classes) {
    int fixed = Opcodes.ACC_STATIC | Opcodes.ACC_FINAL;
    FieldNode version = owner.field(SERIAL_VERSION);
    boolean mayBeSeen =
        !owner.isInterface()
            && ((version != null && (version.access & fixed) == fixed)
                || classes.subtyping(owner.name(), "java/io/Serializable") == Classes.Subtyping.NO);
    return mayBeSeen ? 0 : Opcodes.ACC_PRIVATE;
  }

  void defineWithFieldParameters(Method variant, int position, VirtualKind kind) {
    Trial trial = start(variant);
    List<IrNode> old = trial.graph.parameters();
    List<IrNode> fresh = addParameters(trial.graph, variant);
    int count = kind.fields().size();
    for (int i = 0; i < old.size(); i++) {
      if (i != position) {
        inherit(old.get(i), fresh.get(i < position ? i : i + count - 1));
      }
    }
    Snippet code = new Snippet(old.get(position));
    IrNode object = code.add(Op.VIRTUAL, Sort.REFERENCE, kind);
    for (int i = 0; i < count; i++) {
      code.store(object, kind, kind.fields().get(i), fresh.get(position + i)).pin();
    }
    code.endWith(object);
    code.replace();
    trial.graph.normalize();
    trial.replacement().replace(object, uses -> uses.forEach(use -> checkOnlyRead(use, object)));
    finish(trial, variant);
  }

  /** The caller keeps its own copy of the fields, and other arguments may be the same object. */
  private static void checkOnlyRead(Use use, IrNode object) {
    IrNode root = use.value().uncast();
    if (use.isStore() && !use.user().isPinned() && (root == object || root.opcode == Op.PHI)) {
      throw new Bailout("it writes to the object");
    }
    if (Op.comparesReferences(use.user().opcode) && !use.otherOperand().isNull()) {
      throw new Bailout("it compares the object by identity");
    }
  }

  void defineWithFieldResults(Method variant, ReturnBuffers buffers) {
    Trial trial = start(variant);
    Graph graph = trial.graph;
    List<IrNode> old = graph.parameters();
    List<IrNode> fresh = addParameters(graph, variant);
    for (int i = 0; i < old.size(); i++) {
      inherit(old.get(i), fresh.get(i));
    }
    IrNode exit = joinReturns(graph);
    IrNode value = exit.input(0);
    Snippet code = new Snippet(exit);
    buffers.pack(code, value, fresh.subList(old.size(), fresh.size()));
    exit.inputs.set(0, code.insert(Sort.of(buffers.resultType())));
    graph.normalize();
    trial.replacement().replaceSourcesOf(value);
    new Materializer(classes(), scalar.context().callees(), home).checkNoFence(graph);
    finish(trial, variant);
  }

  private static IrNode joinReturns(Graph graph) {
    List<IrNode> returns =
        graph.nodes().stream().filter(node -> node.opcode == Opcodes.RETURN).toList();
    NodeOrigin origin = returns.get(0).origin;
    Block exit = new Block();
    IrNode value = exit.addPhi(Sort.REFERENCE, origin);
    for (IrNode old : returns) {
      old.remove();
      old.block().jumpTo(exit, old.origin);
      value.addInput(old.block(), old.input(0));
    }
    return exit.add(new IrNode(Opcodes.RETURN, Sort.VOID, null, origin, List.of(value)));
  }

  private Trial start(Method variant) {
    Graph body = requireNonNull(scalar.context().callees().body(original));
    // In another class the code counts as inlined: its accesses are checked, and its lines go.
    NodeOrigin call = new NodeOrigin(variant.member(), -1, 0, null);
    Graph graph = home == original.owner ? body.copy(new HashMap<>()) : body.inlinedAt(call);
    return new Trial(
        scalar, variant, graph, new TrialPolicy(scalar.context().budget().callee(), true, false));
  }

  private static List<IrNode> addParameters(Graph graph, Method variant) {
    List<IrNode> parameters = new ArrayList<>();
    NodeOrigin origin = graph.entry.nodes.get(0).origin;
    for (Type type : variant.parameterTypes()) {
      Parameter parameter = new Parameter(parameters.size(), type, false);
      IrNode node = new IrNode(Op.PARAMETER, Sort.of(type), parameter, origin, List.of());
      node.marks.add(IrNode.Mark.LIVE_TO_END);
      parameters.add(graph.entry.insert(parameters.size(), node));
    }
    return parameters;
  }

  private static void inherit(IrNode old, IrNode fresh) {
    fresh.marks.retainAll(old.marks);
    old.replaceWith(fresh);
  }

  /** Wherever a variant lives, its caller has initialised the class of a static original. */
  private void dropInitialisation(Graph graph) {
    for (IrNode node : graph.nodes()) {
      if (node.opcode == Op.INITIALIZE
          && classes().initializers().isRedundant(node.type(), original.owner)) {
        node.remove();
      }
    }
    graph.normalize();
  }

  private void finish(Trial trial, Method variant) {
    trial.repair();
    int size = Method.sizeOf(Emitter.emit(trial.graph, variant, classes()));
    Graph graph = ScalarPass.run(scalar, variant, trial.graph, size, new DecisionLog());
    for (IrNode node : graph.nodes()) {
      if (node.operand instanceof DynamicCall site
          && !site.isConcatenation()
          && !(site.isPlainLambda() && !node.inputs.isEmpty())) {
        throw new Bailout("an invokedynamic call site would be doubled");
      }
    }
    if (original.isStatic()) {
      dropInitialisation(graph);
    }
    MethodNode code = Emitter.emit(graph, variant, classes());
    variant.node.instructions = code.instructions;
    variant.node.tryCatchBlocks = code.tryCatchBlocks;
    variant.node.maxLocals = code.maxLocals;
    variant.node.maxStack = code.maxStack;
  }
}
