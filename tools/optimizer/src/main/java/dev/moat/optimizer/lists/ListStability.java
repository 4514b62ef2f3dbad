package dev.moat.optimizer.lists;

import dev.moat.api.MethodEffects;
import dev.moat.api.MethodId;
import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.classes.PoolClass;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.fold.ConstantFolder;
import dev.moat.optimizer.fold.References;
import dev.moat.optimizer.ir.DynamicCall;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.Op;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.FieldNode;

/**
 * Proves that a node can change a plain list only in ways that its size shows. The iterator of a
 * list fails after any change of structure, but the count that it goes by is out of reach.
 *
 * <pre>{@code
 * for (Item item : items) {
 *   total += item.price();  // its effects lack modCount
 *   copy.add(item);         // if it is the same list, it only grows
 *   listener.seen(item);    // unknown code may sort it
 * }
 * }</pre>
 *
 * @param list the value, on the paths where its class is exactly {@code ArrayList}
 * @param depth how many calls lie between the loop and the nodes
 */
record ListStability(PassContext context, Method host, IrNode list, int depth) {
  private static final int MAX_DEPTH = 2;
  private static final String MOD_COUNT = "java.util.AbstractList#modCount";
  private static final Set<String> READS_OR_GROWS = Set.of("size", "isEmpty", "get", "set", "add");

  /** The classes whose methods the text passes call. Given only text, they run no other code. */
  private static final Set<String> OF_TEXT = Set.of("java/lang/String", "java/lang/StringBuilder");

  boolean isKeptBy(IrNode node) {
    return switch (node.opcode) {
      case Opcodes.MONITORENTER -> false;
      case Op.INITIALIZE -> initialisesSafely(node.type());
      case Opcodes.GETFIELD, Opcodes.GETSTATIC, Opcodes.PUTSTATIC -> isPlainAccess(node);
      case Opcodes.LDC -> node.operand instanceof Type;
      case Op.CONSTRUCT ->
          initialisesSafely(node.member().owner()) && constructsSafely(node.member());
      case Opcodes.INVOKEDYNAMIC -> isPlainDynamicCall(node.operand(DynamicCall.class));
      default -> !Op.isCall(node.opcode) || isSafeCall(node);
    };
  }

  private boolean isPlainAccess(IrNode access) {
    FieldNode field = context.classes().declaration(access.member());
    ClassInfo owner = context.classes().ownerOf(access.member());
    return field != null
        && owner != null
        && (field.access & Opcodes.ACC_VOLATILE) == 0
        && (access.opcode == Opcodes.GETFIELD || initialisesSafely(owner.name()));
  }

  private boolean isPlainDynamicCall(DynamicCall site) {
    return site.isLambda()
        ? initialisesSafely(site.type().getInternalName())
        : site.isConcatenation() && takesOnlyText(site.descriptor());
  }

  private boolean isSafeCall(IrNode call) {
    MemberRef named = call.member();
    if (call.opcode != Opcodes.INVOKESTATIC
        && READS_OR_GROWS.contains(named.name())
        && isPlainList(call.input(0))) {
      return true;
    }
    if (named.owner().equals(PoolClass.NAME)) {
      return !named.name().equals("matcher");
    }
    return (OF_TEXT.contains(named.owner()) && takesOnlyText(named.descriptor()))
        || (ConstantFolder.checksForNull(call) && !named.descriptor().contains("Supplier"))
        || context
            .facts()
            .effects(call)
            .filter(effects -> isSafe(effects) || (!effects.acquires() && onlyAdds(call)))
            .isPresent();
  }

  /** Effects do not tell an addition from another change, but the code of the targets may. */
  private boolean onlyAdds(IrNode call) {
    return context
        .facts()
        .targets(call)
        .filter(targets -> targets.stream().allMatch(this::onlyAdds))
        .isPresent();
  }

  private boolean onlyAdds(MethodId target) {
    MemberRef named =
        new MemberRef(target.className().replace('.', '/'), target.name(), target.descriptor());
    if (named.is(ListCode.ARRAY_LIST, "add")) {
      return true;
    }
    Method method = depth < MAX_DEPTH ? context.classes().resolve(named) : null;
    Graph body = method == null ? null : context.callees().body(method);
    return body != null
        && body.nodes().stream()
            .allMatch(new ListStability(context, host, list, depth + 1)::isKeptBy);
  }

  private boolean isPlainList(IrNode value) {
    return value.uncast() == list.uncast()
        || References.sources(value).stream()
            .allMatch(
                source ->
                    ListCode.ARRAY_LIST.equals(References.exactType(source))
                        || (Op.isCall(source.opcode)
                            && source.member().is(PoolClass.NAME, "list")));
  }

  private static boolean takesOnlyText(String descriptor) {
    return Stream.of(Type.getArgumentTypes(descriptor))
        .allMatch(type -> type.getSort() < Type.ARRAY || OF_TEXT.contains(type.getInternalName()));
  }

  private boolean initialisesSafely(String name) {
    Classes classes = context.classes();
    if (classes.initializers().isRedundant(name, host.owner)) {
      return true;
    }
    return Stream.concat(Stream.of(name), classes.supertypes(name).stream())
        .allMatch(
            type -> {
              ClassInfo info = classes.find(type);
              Method initializer = info == null ? null : info.method("<clinit>", "()V");
              return info != null
                  && (initializer == null
                      || context
                          .facts()
                          .effects(initializer)
                          .filter(ListStability::isSafe)
                          .isPresent());
            });
  }

  /** The constructor of a list sets the count of its own object. */
  private boolean constructsSafely(MemberRef constructor) {
    return Optional.ofNullable(context.classes().resolve(constructor))
        .flatMap(context.facts()::effects)
        .filter(effects -> isSafe(effects) || effects.modifies().equals(List.of("this")))
        .isPresent();
  }

  /** Unknown code acquires too. */
  private static boolean isSafe(MethodEffects effects) {
    return !effects.acquires() && !effects.writes().contains(MOD_COUNT);
  }
}
