package dev.moat.optimizer.scalar;

import static java.util.Objects.requireNonNull;

import dev.moat.optimizer.classes.Access;
import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.emit.Emitter;
import dev.moat.optimizer.inline.Callees;
import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.Dynamic;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.Journal;
import dev.moat.optimizer.ir.Kind;
import dev.moat.optimizer.ir.Member;
import dev.moat.optimizer.ir.Node;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Origin;
import dev.moat.optimizer.ir.Parameter;
import dev.moat.optimizer.ir.Refusal;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import dev.moat.optimizer.web.Recipes;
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
  private static final Member SERIAL_VERSION = new Member("", "serialVersionUID", "J");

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
      throw new Refusal(
          "a static variant of " + original + " could wait for its class's initialiser");
    }
    return new VariantBuilder(trial.scalar, original, host.owner);
  }

  private Classes classes() {
    return scalar.context().classes();
  }

  /** The arguments for the variant, after what a call of the original would do first. */
  List<Node> enter(Snippet code, @Nullable Kind receiver, List<Node> arguments) {
    if (original.isStatic() && home != original.owner) {
      code.add(Op.INITIALIZE, Sort.VOID, original.owner.name());
    }
    return Callees.checked(code, original, receiver, arguments);
  }

  Method declareTaking(int position, Kind kind) {
    List<Type> types = original.parameterTypes();
    types.remove(position);
    types.addAll(position, typesOf(kind.fields()));
    return declare(original.member().type(), types);
  }

  Method declareGiving(Carriers carriers) {
    if (carriers.results().kinds().size() > MAX_KINDS) {
      throw new Refusal("it returns objects of too many classes");
    }
    carriers.read().values().forEach(VariantBuilder::typesOf);
    List<Type> types = original.parameterTypes();
    types.addAll(carriers.types());
    return declare(carriers.resultType(), types);
  }

  private static List<Type> typesOf(List<Member> fields) {
    List<Type> types = fields.stream().map(Member::type).toList();
    if (types.size() > MAX_FIELDS || types.toString().contains(Kind.IMAGINARY)) {
      throw new Refusal("the object has too much state");
    }
    return types;
  }

  private Method declare(Type result, List<Type> parameters) {
    if (original.size() > scalar.context().budget().variant()
        || parameters.size() > MAX_PARAMETERS) {
      throw new Refusal("it is too large for this level");
    }
    if (original.has(Opcodes.ACC_SYNCHRONIZED) || original.member().isConstructor()) {
      throw new Refusal("it is a constructor, or is synchronized");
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
                || classes.fit(owner.name(), "java/io/Serializable") == Classes.Fit.NO);
    return mayBeSeen ? 0 : Opcodes.ACC_PRIVATE;
  }

  void defineTaking(Method variant, int position, Kind kind) {
    Trial trial = start(variant);
    List<Node> old = trial.graph.parameters();
    List<Node> fresh = addParameters(trial.graph, variant);
    int count = kind.fields().size();
    for (int i = 0; i < old.size(); i++) {
      if (i != position) {
        inherit(old.get(i), fresh.get(i < position ? i : i + count - 1));
      }
    }
    Snippet code = new Snippet(old.get(position));
    Node object = code.add(Op.VIRTUAL, Sort.REFERENCE, kind);
    for (int i = 0; i < count; i++) {
      code.store(object, kind, kind.fields().get(i), fresh.get(position + i)).pin();
    }
    code.give(object);
    code.replace();
    trial.graph.tidy();
    trial.dissolver().dissolve(object, uses -> uses.forEach(use -> checkOnlyRead(use, object)));
    finish(trial, variant);
  }

  /** The caller keeps its own copy of the fields, and other arguments may be the same object. */
  private static void checkOnlyRead(Use use, Node object) {
    Node root = use.value().uncast();
    if (use.isStore() && !use.user().isPinned() && (root == object || root.opcode == Op.PHI)) {
      throw new Refusal("it writes to the object");
    }
    if (Op.comparesReferences(use.user().opcode) && !use.opponent().isNull()) {
      throw new Refusal("it compares the object by identity");
    }
  }

  void defineGiving(Method variant, Carriers carriers) {
    Trial trial = start(variant);
    Graph graph = trial.graph;
    List<Node> old = graph.parameters();
    List<Node> fresh = addParameters(graph, variant);
    for (int i = 0; i < old.size(); i++) {
      inherit(old.get(i), fresh.get(i));
    }
    Node exit = joinReturns(graph);
    Node value = exit.input(0);
    Snippet code = new Snippet(exit);
    carriers.pack(code, value, fresh.subList(old.size(), fresh.size()));
    exit.inputs.set(0, code.insert(Sort.of(carriers.resultType())));
    graph.tidy();
    trial.dissolver().dissolveSourcesOf(value);
    new Recipes(classes(), scalar.context().callees(), home).checkNoFence(graph);
    finish(trial, variant);
  }

  private static Node joinReturns(Graph graph) {
    List<Node> returns =
        graph.nodes().stream().filter(node -> node.opcode == Opcodes.RETURN).toList();
    Origin origin = returns.get(0).origin;
    Block exit = new Block();
    Node value = exit.addPhi(Sort.REFERENCE, origin);
    for (Node old : returns) {
      old.remove();
      old.block().jumpTo(exit, old.origin);
      value.addInput(old.block(), old.input(0));
    }
    return exit.add(new Node(Opcodes.RETURN, Sort.VOID, null, origin, List.of(value)));
  }

  private Trial start(Method variant) {
    Graph body = requireNonNull(scalar.context().callees().body(original));
    // In another class the code counts as inlined: its accesses are checked, and its lines go.
    Origin call = new Origin(variant.member(), -1, 0, null);
    Graph graph = home == original.owner ? body.copy(new HashMap<>()) : body.inlinedAt(call);
    return new Trial(
        scalar, variant, graph, new Tactic(scalar.context().budget().callee(), true, false));
  }

  private static List<Node> addParameters(Graph graph, Method variant) {
    List<Node> parameters = new ArrayList<>();
    Origin origin = graph.entry.nodes.get(0).origin;
    for (Type type : variant.parameterTypes()) {
      Parameter parameter = new Parameter(parameters.size(), type, false);
      Node node = new Node(Op.PARAMETER, Sort.of(type), parameter, origin, List.of());
      node.marks.add(Node.Mark.HELD);
      parameters.add(graph.entry.insert(parameters.size(), node));
    }
    return parameters;
  }

  private static void inherit(Node old, Node fresh) {
    fresh.marks.retainAll(old.marks);
    old.replaceWith(fresh);
  }

  /** Wherever a variant lives, its caller has initialised the class of a static original. */
  private void dropInitialisation(Graph graph) {
    for (Node node : graph.nodes()) {
      if (node.opcode == Op.INITIALIZE
          && classes().initializers().isNeedless(node.type(), original.owner)) {
        node.remove();
      }
    }
    graph.tidy();
  }

  private void finish(Trial trial, Method variant) {
    trial.repair();
    int size = Method.sizeOf(Emitter.emit(trial.graph, variant, classes()));
    Graph graph = Removal.run(scalar, variant, trial.graph, size, new Journal());
    for (Node node : graph.nodes()) {
      if (node.operand instanceof Dynamic site
          && !site.isConcatenation()
          && !(site.isPlainLambda() && !node.inputs.isEmpty())) {
        throw new Refusal("an invokedynamic call site would be doubled");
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
