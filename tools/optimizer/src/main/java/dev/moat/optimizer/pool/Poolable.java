package dev.moat.optimizer.pool;

import dev.moat.api.MethodId;
import dev.moat.optimizer.classes.CalledMethods;
import dev.moat.optimizer.classes.PoolClass;
import dev.moat.optimizer.context.Heat;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.runtime.ScratchPool;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** The classes that {@link ScratchPool} keeps, and what their methods do with the receiver. */
enum Poolable {
  BUILDER(
      "java/lang/StringBuilder",
      "append|appendCodePoint|insert|delete|deleteCharAt|replace|reverse|repeat",
      "length|isEmpty|charAt|codePoint(At|Before|Count)|setLength|setCharAt|toString|substring"
          + "|subSequence|indexOf|lastIndexOf|getChars|ensureCapacity|trimToSize"),
  LIST("java/util/ArrayList", "", Poolable.OF_COLLECTIONS),
  DEQUE("java/util/ArrayDeque", "", Poolable.OF_COLLECTIONS),
  MATCHER(
      "java/util/regex/Matcher",
      "reset|region|use(Anchoring|Transparent)Bounds|appendReplacement",
      "find|matches|lookingAt|group|groupCount|start|end|region(Start|End)|pattern|toMatchResult"
          + "|appendTail|replace(All|First)"),
  ARRAY("", "", "");

  private static final String OF_COLLECTIONS =
      "(add|offer|get|peek|poll|remove)(First|Last)?|push|pop|element|set|size|isEmpty|clear"
          + "|contains|indexOf|lastIndexOf|(add|remove|retain|contains)All|removeIf|replaceAll|sort"
          + "|forEach|toArray|toString|trimToSize";

  /** The method of the pool that gives each type of array. */
  private static final Map<String, String> ARRAYS =
      Map.of("[B", "bytes", "[C", "chars", "[I", "ints", "[J", "longs", "[D", "doubles");

  /** The methods in which the storage of a builder or a collection is made. */
  private static final Pattern GROWS =
      Pattern.compile("<init>|append.*|insert|add.*|offer.*|push|ensureCapacity");

  private final String type;
  private final Pattern chained;
  private final Pattern borrowing;

  /**
   * @param chained the names of the methods that keep no reference to the receiver, and return it
   * @param borrowing those that do not return it either
   */
  Poolable(String type, String chained, String borrowing) {
    this.type = type;
    this.chained = Pattern.compile(chained);
    this.borrowing = Pattern.compile(borrowing);
  }

  /** What a node makes; null if the pool cannot stand in for it. */
  static @Nullable Poolable of(IrNode node) {
    if (node.opcode == Op.NEW_ARRAY) {
      Integer length = node.input(0).intValue();
      boolean fits = length == null || length >= ScratchPool.MIN_LENGTH;
      return fits && ARRAYS.containsKey(node.type()) ? ARRAY : null;
    }
    if (node.opcode == Opcodes.INVOKEVIRTUAL) {
      return node.member().is("java/util/regex/Pattern", "matcher") ? MATCHER : null;
    }
    if (node.opcode != Op.CONSTRUCT) {
      return null;
    }
    return switch (node.member().owner() + node.member().descriptor()) {
      case "java/lang/StringBuilder()V",
          "java/lang/StringBuilder(I)V",
          "java/lang/StringBuilder(Ljava/lang/String;)V" ->
          BUILDER;
      case "java/util/ArrayList()V", "java/util/ArrayList(I)V" -> LIST;
      case "java/util/ArrayDeque()V" -> DEQUE;
      default -> null;
    };
  }

  String typeMadeBy(IrNode site) {
    return this == ARRAY ? site.type() : type;
  }

  /** Whether a call on such an object only returns it. */
  boolean isChained(IrNode call) {
    return chained.matcher(call.member().name()).matches();
  }

  /** Whether a call on such an object leaves no reference to it anywhere. */
  boolean isBorrowing(IrNode call) {
    boolean showsMatcher = this == MATCHER && call.member().descriptor().contains("Function;");
    return !showsMatcher && borrowing.matcher(call.member().name()).matches();
  }

  /**
   * Whether code that is out of sight could tell a used object by its capacity. That decides when a
   * deque's iterator fails, and whether {@code ensureCapacity} makes that of a list fail.
   */
  boolean mayShowCapacity(CalledMethods program) {
    return switch (this) {
      case BUILDER -> program.ownersOf("capacity").contains(type);
      case LIST -> program.ownersOf("ensureCapacity").contains(type);
      case DEQUE -> true;
      case MATCHER, ARRAY -> false;
    };
  }

  /** Whether some bytes of a profile are the object of a site. */
  boolean isObject(IrNode site, Heat.Cause made) {
    MethodId entry = made.entry();
    if (this == MATCHER && entry != null) {
      return List.of("matcher", "matches", "replaceAll", "replaceFirst").contains(entry.name())
          && List.of("java.util.regex.Pattern", "java.lang.String").contains(entry.className());
    }
    return made.mayBe(typeMadeBy(site));
  }

  /** Whether some bytes of a profile are the storage of such an object. */
  boolean isStorage(Heat.Cause made) {
    MethodId entry = made.entry();
    return entry != null
        && this != MATCHER
        && entry.className().equals(type.replace('/', '.'))
        && GROWS.matcher(entry.name()).matches();
  }

  /** Adds the code that stands for a site, and returns its object. */
  IrNode take(Snippet code, IrNode site) {
    IrNode[] inputs = site.inputs.toArray(IrNode[]::new);
    String result = Type.getObjectType(typeMadeBy(site)).getDescriptor();
    if (this == BUILDER && site.member().descriptor().contains("String")) {
      IrNode start = code.checkNotNull(site.input(0));
      IrNode builder = code.callStatic(PoolClass.NAME, "builder", "()" + result);
      return code.callVirtual(
          type, "append", "(Ljava/lang/String;)" + result, List.of(builder, start));
    }
    String sized = (inputs.length == 0 ? "()" : "(I)") + result;
    return switch (this) {
      case BUILDER -> code.callStatic(PoolClass.NAME, "builder", sized, inputs);
      case LIST -> code.callStatic(PoolClass.NAME, "list", sized, inputs);
      case DEQUE -> code.callStatic(PoolClass.NAME, "deque", sized, inputs);
      case ARRAY ->
          code.callStatic(PoolClass.NAME, ARRAYS.getOrDefault(site.type(), ""), sized, inputs);
      case MATCHER ->
          code.callStatic(
              PoolClass.NAME,
              "matcher",
              "(Ljava/util/regex/Pattern;Ljava/lang/CharSequence;)" + result,
              inputs);
    };
  }

  /** Adds the call that gives the dead object back. */
  IrNode give(Snippet code, IrNode dead) {
    String descriptor = "(L" + type + ";)V";
    return switch (this) {
      case BUILDER -> code.callStatic(PoolClass.NAME, "giveBuilder", descriptor, dead);
      case LIST -> code.callStatic(PoolClass.NAME, "giveList", descriptor, dead);
      case DEQUE -> code.callStatic(PoolClass.NAME, "giveDeque", descriptor, dead);
      case MATCHER -> code.callStatic(PoolClass.NAME, "giveMatcher", descriptor, dead);
      case ARRAY -> code.callStatic(PoolClass.NAME, "giveArray", "(Ljava/lang/Object;)V", dead);
    };
  }
}
