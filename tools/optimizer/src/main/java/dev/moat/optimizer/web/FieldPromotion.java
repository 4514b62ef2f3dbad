package dev.moat.optimizer.web;

import static java.util.Objects.requireNonNull;

import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import dev.moat.optimizer.ir.SsaVariable;
import dev.moat.optimizer.ir.VirtualKind;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * Promotes each root of a web to SSA variables: a tag for its kind, one for each field, and the
 * root itself, which from now on is null whenever the object is virtual. A store that nothing loads
 * is then dead code.
 *
 * <p>Requires that the web is pruned, that no use is a call or an escape or needs {@link
 * UseSplitting}, and that {@link AliasCheck} passes.
 */
public final class FieldPromotion {
  private static final MemberRef TAG = new MemberRef(VirtualKind.PSEUDO_PACKAGE, "tag", "I");

  /** A phi for one field of a root that is a phi. */
  private record Merge(IrNode root, MemberRef field, IrNode phi) {}

  private final PhiWeb web;
  private final List<Map<MemberRef, SsaVariable>> variables = new ArrayList<>();
  private final List<Merge> merges = new ArrayList<>();
  private final Map<IrNode, IrNode> replacements = new LinkedHashMap<>();

  private FieldPromotion(PhiWeb web) {
    this.web = web;
  }

  public static void replace(PhiWeb web, List<Use> uses) {
    FieldPromotion scalars = new FieldPromotion(web);
    web.roots.forEach(scalars::declare);
    uses.forEach(scalars::rewrite);
    scalars.merges.forEach(scalars::connect);
    scalars.variables.forEach(fields -> fields.values().forEach(SsaVariable::finish));
    scalars.replacements.forEach(IrNode::replaceWith);
  }

  private void declare(IrNode root) {
    Map<MemberRef, SsaVariable> own = new LinkedHashMap<>();
    variables.add(own);
    List<MemberRef> fields = new ArrayList<>(List.of(TAG));
    web.kinds(web.bitsOf(root, root.block())).forEach(kind -> fields.addAll(kind.fields()));
    for (MemberRef field : fields.stream().distinct().toList()) {
      Sort sort = Sort.of(field.type());
      IrNode initial = IrNode.zero(sort);
      if (root.opcode == Op.PHI) {
        initial = root.block().addPhi(sort, root.origin);
        merges.add(new Merge(root, field, initial));
      } else if (field.equals(TAG)) {
        initial = IrNode.of(web.tag(root.operand(VirtualKind.class)));
      }
      SsaVariable variable = new SsaVariable(sort);
      variable.assign(root.block(), initial);
      own.put(field, variable);
    }
    if (root.opcode == Op.VIRTUAL) {
      replacements.put(root, IrNode.zero(Sort.REFERENCE));
    }
  }

  private void connect(Merge merge) {
    for (Block source : merge.root().sources) {
      SsaVariable variable = variable(merge.root().inputFrom(source), merge.field());
      merge
          .phi()
          .addInput(
              source, variable == null ? IrNode.zero(merge.phi().sort) : variable.read(source));
    }
  }

  private @Nullable SsaVariable variable(IrNode value, MemberRef field) {
    return web.contains(value) ? variables.get(web.number(value)).get(field) : null;
  }

  private IrNode read(Use use, MemberRef field) {
    return requireNonNull(variable(use.value(), field)).read(use.user().block());
  }

  private void rewrite(Use use) {
    IrNode user = use.user();
    switch (use.role(web.classes)) {
      case ACCESS -> access(use);
      case COMPARISON -> compare(use);
      case TEST -> test(use);
      case CHECK_OR_LOCK -> replacements.put(user, IrNode.zero(Sort.VOID));
      case CALL, ESCAPE -> throw new IllegalStateException(use.describeEscape());
    }
  }

  private void access(Use use) {
    IrNode user = use.user();
    List<MemberRef> elements = use.kinds().get(0).fields();
    if (user.opcode == Opcodes.ARRAYLENGTH) {
      replacements.put(user, IrNode.of(elements.size()));
      return;
    }
    MemberRef field =
        use.isElementAccess()
            ? elements.get(user.input(1).operand(Integer.class))
            : requireNonNull(web.classes.resolveField(user.member()));
    if (use.isStore()) {
      Block block = user.block();
      IrNode given = user.input(user.inputs.size() - 1);
      IrNode stored =
          Snippet.narrow(given, field.type(), block, block.nodes.indexOf(user), user.origin);
      requireNonNull(variable(use.value(), field)).assign(block, stored);
      replacements.put(user, IrNode.zero(Sort.VOID));
    } else {
      replacements.put(user, read(use, field));
    }
  }

  private void compare(Use use) {
    IrNode branch = use.user();
    Block block = branch.block();
    if (block.last() != branch) {
      return;
    }
    // A virtual object differs from any other. The edges must stay as they are for now, so that
    // case becomes a comparison of 0 with 1, for the constant folder to decide.
    List<IrNode> inputs =
        use.otherOperand().isNull()
            ? List.of(read(use, TAG), IrNode.of(0))
            : List.of(IrNode.of(0), IrNode.of(1));
    int opcode = branch.opcode == Opcodes.IF_ACMPEQ ? Opcodes.IF_ICMPEQ : Opcodes.IF_ICMPNE;
    branch.remove();
    block.add(new IrNode(opcode, Sort.VOID, null, branch.origin, inputs));
  }

  private void test(Use use) {
    IrNode user = use.user();
    if (user.opcode == Op.MATERIALIZE) {
      replacements.put(user, IrNode.zero(Sort.VOID));
    } else if (user.opcode == Op.IS_KIND) {
      replacements.put(user, isAmong(use, web.bit(user.operand(VirtualKind.class))));
    } else if (user.opcode == Opcodes.INSTANCEOF) {
      IrNode result = isAmong(use, web.bits(kind -> fits(kind, user.type())));
      if (use.mayBeReal()) {
        List<IrNode> inputs = List.of(use.value());
        IrNode real =
            user.insertBefore(new IrNode(user.opcode, Sort.INT, user.operand, user.origin, inputs));
        result = compute(user, Opcodes.IOR, result, real);
      }
      replacements.put(user, result);
    } else if (!use.mayBeReal()) {
      replacements.put(user, use.value());
    }
  }

  private boolean fits(VirtualKind kind, String type) {
    return web.classes.subtyping(kind, type) == Classes.Subtyping.YES;
  }

  private IrNode isAmong(Use use, int kinds) {
    IrNode shifted = compute(use.user(), Opcodes.IUSHR, IrNode.of(kinds), read(use, TAG));
    return compute(use.user(), Opcodes.IAND, shifted, IrNode.of(1));
  }

  private static IrNode compute(IrNode place, int opcode, IrNode left, IrNode right) {
    return place.insertBefore(
        new IrNode(opcode, Sort.INT, null, place.origin, List.of(left, right)));
  }
}
