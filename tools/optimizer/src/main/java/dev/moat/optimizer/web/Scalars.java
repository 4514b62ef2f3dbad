package dev.moat.optimizer.web;

import static java.util.Objects.requireNonNull;

import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.Kind;
import dev.moat.optimizer.ir.Member;
import dev.moat.optimizer.ir.Node;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import dev.moat.optimizer.ir.Variable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * Replaces each root of a web by variables: a tag for its kind, one for each field, and the root
 * itself, which from now on is null whenever the object is virtual. A store that nothing loads is
 * then an unused value, and goes.
 *
 * <p>Requires that the web is pruned, that no use is a call or an escape or needs {@link
 * Splitting}, and that {@link Aliases} has no objection.
 */
public final class Scalars {
  private static final Member TAG = new Member(Kind.IMAGINARY, "tag", "I");

  /** A phi for one field of a root that is a phi. */
  private record Merge(Node root, Member field, Node phi) {}

  private final Web web;
  private final List<Map<Member, Variable>> variables = new ArrayList<>();
  private final List<Merge> merges = new ArrayList<>();
  private final Map<Node, Node> replacements = new LinkedHashMap<>();

  private Scalars(Web web) {
    this.web = web;
  }

  public static void replace(Web web, List<Use> uses) {
    Scalars scalars = new Scalars(web);
    web.roots.forEach(scalars::declare);
    uses.forEach(scalars::rewrite);
    scalars.merges.forEach(scalars::connect);
    scalars.variables.forEach(fields -> fields.values().forEach(Variable::finish));
    scalars.replacements.forEach(Node::replaceWith);
  }

  private void declare(Node root) {
    Map<Member, Variable> own = new LinkedHashMap<>();
    variables.add(own);
    List<Member> fields = new ArrayList<>(List.of(TAG));
    web.kinds(web.bitsOf(root, root.block())).forEach(kind -> fields.addAll(kind.fields()));
    for (Member field : fields.stream().distinct().toList()) {
      Sort sort = Sort.of(field.type());
      Node initial = Node.zero(sort);
      if (root.opcode == Op.PHI) {
        initial = root.block().addPhi(sort, root.origin);
        merges.add(new Merge(root, field, initial));
      } else if (field.equals(TAG)) {
        initial = Node.of(web.tag(root.operand(Kind.class)));
      }
      Variable variable = new Variable(sort);
      variable.assign(root.block(), initial);
      own.put(field, variable);
    }
    if (root.opcode == Op.VIRTUAL) {
      replacements.put(root, Node.zero(Sort.REFERENCE));
    }
  }

  private void connect(Merge merge) {
    for (Block source : merge.root().sources) {
      Variable variable = variable(merge.root().inputFrom(source), merge.field());
      merge
          .phi()
          .addInput(source, variable == null ? Node.zero(merge.phi().sort) : variable.read(source));
    }
  }

  private @Nullable Variable variable(Node value, Member field) {
    return web.contains(value) ? variables.get(web.number(value)).get(field) : null;
  }

  private Node read(Use use, Member field) {
    return requireNonNull(variable(use.value(), field)).read(use.user().block());
  }

  private void rewrite(Use use) {
    Node user = use.user();
    switch (use.role(web.classes)) {
      case ACCESS -> access(use);
      case COMPARISON -> compare(use);
      case TEST -> test(use);
      case TOUCH -> replacements.put(user, Node.zero(Sort.VOID));
      case CALL, ESCAPE -> throw new IllegalStateException(use.describeEscape());
    }
  }

  private void access(Use use) {
    Node user = use.user();
    List<Member> elements = use.kinds().get(0).fields();
    if (user.opcode == Opcodes.ARRAYLENGTH) {
      replacements.put(user, Node.of(elements.size()));
      return;
    }
    Member field =
        use.isElementAccess()
            ? elements.get(user.input(1).operand(Integer.class))
            : requireNonNull(web.classes.resolveField(user.member()));
    if (use.isStore()) {
      Block block = user.block();
      Node given = user.input(user.inputs.size() - 1);
      Node stored =
          Snippet.narrow(given, field.type(), block, block.nodes.indexOf(user), user.origin);
      requireNonNull(variable(use.value(), field)).assign(block, stored);
      replacements.put(user, Node.zero(Sort.VOID));
    } else {
      replacements.put(user, read(use, field));
    }
  }

  private void compare(Use use) {
    Node branch = use.user();
    Block block = branch.block();
    if (block.last() != branch) {
      return;
    }
    // A virtual object differs from any other. The edges must stay as they are for now, so that
    // case becomes a comparison of 0 with 1, for the constant folder to decide.
    List<Node> inputs =
        use.opponent().isNull()
            ? List.of(read(use, TAG), Node.of(0))
            : List.of(Node.of(0), Node.of(1));
    int opcode = branch.opcode == Opcodes.IF_ACMPEQ ? Opcodes.IF_ICMPEQ : Opcodes.IF_ICMPNE;
    branch.remove();
    block.add(new Node(opcode, Sort.VOID, null, branch.origin, inputs));
  }

  private void test(Use use) {
    Node user = use.user();
    if (user.opcode == Op.HAND_OVER) {
      replacements.put(user, Node.zero(Sort.VOID));
    } else if (user.opcode == Op.IS_KIND) {
      replacements.put(user, isAmong(use, web.bit(user.operand(Kind.class))));
    } else if (user.opcode == Opcodes.INSTANCEOF) {
      Node result = isAmong(use, web.bits(kind -> fits(kind, user.type())));
      if (use.mayBeReal()) {
        List<Node> inputs = List.of(use.value());
        Node real =
            user.insertBefore(new Node(user.opcode, Sort.INT, user.operand, user.origin, inputs));
        result = compute(user, Opcodes.IOR, result, real);
      }
      replacements.put(user, result);
    } else if (!use.mayBeReal()) {
      replacements.put(user, use.value());
    }
  }

  private boolean fits(Kind kind, String type) {
    return web.classes.fit(kind, type) == Classes.Fit.YES;
  }

  private Node isAmong(Use use, int kinds) {
    Node shifted = compute(use.user(), Opcodes.IUSHR, Node.of(kinds), read(use, TAG));
    return compute(use.user(), Opcodes.IAND, shifted, Node.of(1));
  }

  private static Node compute(Node place, int opcode, Node left, Node right) {
    return place.insertBefore(new Node(opcode, Sort.INT, null, place.origin, List.of(left, right)));
  }
}
