package dev.moat.optimizer.scalar;

import static java.util.Objects.requireNonNull;

import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Method;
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
import dev.moat.optimizer.web.Sinking;
import dev.moat.optimizer.web.Use;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodNode;

/** Declares a variant of a method and then writes its code, which may call the variant itself. */
record VariantBuilder(Context context, Method original) {
  private static final int MAX_FIELDS = 6;
  private static final int MAX_KINDS = 4;
  private static final int MAX_PARAMETERS = 24;
  private static final Member SERIAL_VERSION = new Member("", "serialVersionUID", "J");

  Method declareTaking(int position, Kind kind) {
    List<Type> types = original.parameterTypes();
    types.remove(position);
    types.addAll(position, fieldTypes(kind));
    return declare(original.member().type(), types);
  }

  Method declareGiving(Carriers carriers) {
    if (carriers.results().kinds().size() > MAX_KINDS) {
      throw new Refusal("it returns objects of too many classes");
    }
    carriers.results().kinds().forEach(VariantBuilder::fieldTypes);
    List<Type> types = original.parameterTypes();
    types.addAll(carriers.types());
    return declare(carriers.resultType(), types);
  }

  private static List<Type> fieldTypes(Kind kind) {
    List<Type> types = kind.fields().stream().map(Member::type).toList();
    if (types.size() > MAX_FIELDS || types.toString().contains(Kind.IMAGINARY)) {
      throw new Refusal("the object has too much state");
    }
    return types;
  }

  private Method declare(Type result, List<Type> parameters) {
    ClassInfo owner = original.owner;
    if (original.size() > context.budget.variant() || parameters.size() > MAX_PARAMETERS) {
      throw new Refusal("it is too large for this level");
    }
    if (!owner.isWritable()
        || original.has(Opcodes.ACC_SYNCHRONIZED)
        || original.member().isConstructor()) {
      throw new Refusal("it is a constructor, is synchronized, or its class cannot be changed");
    }
    int access = Opcodes.ACC_STATIC | Opcodes.ACC_SYNTHETIC;
    access |= original.node.access & Opcodes.ACC_STRICT;
    access |= mayGainVisibleMembers(owner) ? 0 : Opcodes.ACC_PRIVATE;
    String descriptor = Type.getMethodDescriptor(result, parameters.toArray(Type[]::new));
    MethodNode node =
        new MethodNode(access, owner.freshName(original.node.name), descriptor, null, null);
    Method variant = Method.made(owner, node);
    owner.declare(variant);
    return variant;
  }

  /** Every method that is not private counts towards a default {@code serialVersionUID}. */
  private boolean mayGainVisibleMembers(ClassInfo owner) {
    int fixed = Opcodes.ACC_STATIC | Opcodes.ACC_FINAL;
    FieldNode version = owner.field(SERIAL_VERSION);
    return !owner.isInterface()
        && ((version != null && (version.access & fixed) == fixed)
            || context.classes.fit(owner.name(), "java/io/Serializable") == Classes.Fit.NO);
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
    Sinking.checkNoFence(graph);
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
    Graph graph = requireNonNull(context.bodies.of(original)).copy(new HashMap<>());
    return new Trial(context, variant, graph, new Tactic(context.budget.callee(), true, false));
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

  private void finish(Trial trial, Method variant) {
    trial.repair();
    int size = Method.sizeOf(context.emit(trial.graph, variant));
    Graph graph = Removal.run(context, variant, trial.graph, size, new Journal());
    for (Node node : graph.nodes()) {
      if (node.operand instanceof Dynamic site
          && !site.isConcatenation()
          && !(site.isPlainLambda() && !node.inputs.isEmpty())) {
        throw new Refusal("an invokedynamic call site would be doubled");
      }
    }
    MethodNode code = context.emit(graph, variant);
    variant.node.instructions = code.instructions;
    variant.node.tryCatchBlocks = code.tryCatchBlocks;
    variant.node.maxLocals = code.maxLocals;
    variant.node.maxStack = code.maxStack;
  }
}
