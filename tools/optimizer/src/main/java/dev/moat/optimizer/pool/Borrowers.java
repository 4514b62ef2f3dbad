package dev.moat.optimizer.pool;

import dev.moat.api.Effect;
import dev.moat.api.ParameterEscape;
import dev.moat.api.Route;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.fold.ConstantFolder;
import dev.moat.optimizer.ir.DynamicCall;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.UseLists;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.objectweb.asm.Opcodes;

/**
 * The nodes that use the object of a site, directly or through another value, and those of them
 * after which something else may hold it or know its identity.
 *
 * <pre>{@code
 * StringBuilder out = new StringBuilder();
 * out.append(a).append(b);  // borrows, through an alias
 * indent(out);              // borrows, if the analysis proves it
 * this.last = out;          // escapes
 * }</pre>
 */
final class Borrowers {
  private enum Role {
    BORROWS,
    /** It borrows, and its result may be the object. */
    FORWARDS,
    /** Its result is an iterator, which holds the object. */
    ITERATES,
    ESCAPES
  }

  private static final Set<String> OF_ITERATORS = Set.of("hasNext", "next", "remove");

  private final PassContext context;
  private final IrNode site;
  private final Poolable kind;
  private final List<UseLists.Input> all = new ArrayList<>();
  private final List<UseLists.Input> escapes = new ArrayList<>();
  private boolean isLent;

  Borrowers(PassContext context, Graph graph, IrNode site, Poolable kind) {
    this.context = context;
    this.site = site;
    this.kind = kind;
    UseLists uses = new UseLists(graph);
    Set<IrNode> aliases = new LinkedHashSet<>(List.of(site));
    Deque<IrNode> pending = new ArrayDeque<>(aliases);
    while (!pending.isEmpty()) {
      for (UseLists.Input use : uses.of(pending.remove())) {
        Role role = roleOf(use);
        all.add(use);
        if (role == Role.FORWARDS && aliases.add(use.user())) {
          pending.add(use.user());
        } else if (role == Role.ITERATES) {
          addIterator(uses.through(use.user(), Borrowers::isCheck));
        } else if (role == Role.ESCAPES) {
          escapes.add(use);
        }
      }
    }
  }

  List<UseLists.Input> all() {
    return all;
  }

  List<UseLists.Input> escapes() {
    return escapes;
  }

  /** Whether code that is out of sight gets the object for the time of a call. */
  boolean isLent() {
    return isLent;
  }

  private void addIterator(List<UseLists.Input> uses) {
    for (UseLists.Input use : uses) {
      all.add(use);
      if (!(isReceiver(use) && OF_ITERATORS.contains(use.user().member().name()))) {
        escapes.add(use);
      }
    }
  }

  private Role roleOf(UseLists.Input use) {
    IrNode user = use.user();
    if ((use.position() == 0 && isCheck(user)) || (isReceiver(use) && kind.isChained(user))) {
      return Role.FORWARDS;
    }
    if (kind == Poolable.LIST && isReceiver(use) && user.member().name().equals("iterator")) {
      return Role.ITERATES;
    }
    if ((isReceiver(use) && kind.isBorrowing(user)) || onlyLooks(use)) {
      return Role.BORROWS;
    }
    boolean isCall = Op.isCall(user.opcode) || user.opcode == Op.CONSTRUCT;
    return isCall && kind != Poolable.MATCHER ? roleAsArgument(use) : Role.ESCAPES;
  }

  private static boolean isCheck(IrNode user) {
    return user.opcode == Opcodes.CHECKCAST || ConstantFolder.checksForNull(user);
  }

  private static boolean isReceiver(UseLists.Input use) {
    int opcode = use.user().opcode;
    return use.position() == 0
        && (opcode == Opcodes.INVOKEVIRTUAL || opcode == Opcodes.INVOKEINTERFACE);
  }

  private boolean onlyLooks(UseLists.Input use) {
    IrNode user = use.user();
    // The text of an array is its identity hash.
    boolean hasText = kind != Poolable.ARRAY;
    return switch (user.opcode) {
      case Op.NULL_CHECK, Opcodes.INSTANCEOF, Opcodes.ARRAYLENGTH -> true;
      case Opcodes.IF_ACMPEQ, Opcodes.IF_ACMPNE -> true;
      case Opcodes.INVOKEDYNAMIC -> hasText && user.operand(DynamicCall.class).isConcatenation();
      case Opcodes.INVOKEVIRTUAL ->
          hasText && use.position() > 0 && user.member().is("java/lang/StringBuilder", "append");
      default ->
          use.position() == 0 && (Op.isArrayLoad(user.opcode) || Op.isArrayStore(user.opcode));
    };
  }

  private Role roleAsArgument(UseLists.Input use) {
    IrNode call = use.user();
    boolean constructs = call.opcode == Op.CONSTRUCT;
    Method target =
        constructs
            ? context.classes().resolve(call.member())
            : context.callees().target(call, null);
    Optional<Set<Route>> routes =
        Optional.ofNullable(target)
            .flatMap(
                method -> context.facts().parameter(method, use.position() + (constructs ? 1 : 0)))
            .filter(parameter -> parameter.storedIn().isEmpty())
            .filter(parameter -> !parameter.effects().contains(Effect.IDENTITY))
            .map(ParameterEscape::routes);
    isLent = true;
    if (routes.filter(Set::isEmpty).isPresent()
        || (context.facts().staysWithoutIdentity(site.origin)
            && context.facts().lends(call, use.position()))) {
      return Role.BORROWS;
    }
    return !constructs && routes.equals(Optional.of(Set.of(Route.RETURN)))
        ? Role.FORWARDS
        : Role.ESCAPES;
  }
}
