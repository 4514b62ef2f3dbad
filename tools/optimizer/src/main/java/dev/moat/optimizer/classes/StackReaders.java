package dev.moat.optimizer.classes;

import dev.moat.bytecode.LanguageRuntimes;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * Finds the methods whose frame must stay on the stack, because something looks at it. A virtual
 * call counts as running every implementation in the inputs and on the class path.
 */
public final class StackReaders {
  /** How many calls away a look at the stack is still sought. */
  private static final int DEPTH = 4;

  /** How many of those a logger is taken to use up, which leaves two for a wrapper around it. */
  private static final int LOGGER_DEPTH = 2;

  private static final Set<String> OWNERS =
      Set.of("java/lang/StackWalker", "sun/reflect/Reflection", "jdk/internal/reflect/Reflection");
  private static final Set<String> NAMES =
      Set.of(
          "getStackTrace", "getAllStackTraces", "getClassContext", "dumpStack", "printStackTrace");
  private static final String THROWABLE = "java/lang/Throwable";

  /** A logger's back end is chosen at run time, so it is known by name, even if relocated. */
  private static final Pattern LOGGER =
      Pattern.compile(
          ".*(Logger|[/$]Log|/LogRecord)|(.*/)?(slf4j|log4j|logback|logging|flogger|tinylog)/.*");

  /** What a call looks at, from the least to the most. */
  private enum Look {
    NOTHING,
    /** The trace of an exception that it is given, as {@code Throwable::printStackTrace} does. */
    GIVEN_TRACE,
    STACK
  }

  private record Call(MemberRef callee, boolean virtual) {}

  private record StackQuery(Call call, int depth) {}

  private final Classes classes;
  private final Map<StackQuery, Look> answers = new HashMap<>();
  private final Map<Call, List<Method>> targets = new HashMap<>();
  private final Map<String, List<String>> subtypes = new HashMap<>();
  private final Map<String, Boolean> loggers = new HashMap<>();

  public StackReaders(Classes classes) {
    this.classes = classes;
  }

  /**
   * Whether a node is Kotlin's check of a parameter, which names its caller when it fails. Its
   * method may be inlined if the check goes.
   */
  public static boolean namesItsCaller(IrNode node) {
    return node.opcode == Opcodes.INVOKESTATIC && checksParameter(node.member());
  }

  private static boolean checksParameter(MemberRef method) {
    return method.owner().endsWith(LanguageRuntimes.KOTLIN_INTRINSICS)
        && LanguageRuntimes.KOTLIN_PARAMETER_CHECKS.contains(method.name());
  }

  public boolean needsItsFrame(Method method) {
    return checksParameter(method.member())
        || calls(method).anyMatch(call -> isCallerSensitive(call.callee()))
        || inside(method, DEPTH) == Look.STACK;
  }

  /**
   * Whether a method may behave differently if called directly and not through a method reference.
   */
  public boolean dependsOnCaller(MemberRef method) {
    return isCallerSensitive(method) || reads(new Call(method, true), LOGGER_DEPTH) != Look.NOTHING;
  }

  private boolean isCallerSensitive(MemberRef method) {
    Method target = classes.resolve(method);
    return target != null && target.isCallerSensitive();
  }

  private static Stream<Call> calls(Method method) {
    return method.instructions().stream()
        .filter(MethodInsnNode.class::isInstance)
        .map(MethodInsnNode.class::cast)
        .map(
            call ->
                new Call(
                    MemberRef.of(call),
                    call.getOpcode() == Opcodes.INVOKEVIRTUAL
                        || call.getOpcode() == Opcodes.INVOKEINTERFACE));
  }

  private Look reads(Call call, int depth) {
    StackQuery query = new StackQuery(call, depth);
    Look known = answers.get(query);
    if (known == null) {
      known = examine(call, depth);
      answers.put(query, known);
    }
    return known;
  }

  private Look examine(Call call, int depth) {
    MemberRef callee = call.callee();
    if (OWNERS.contains(callee.owner())) {
      return Look.STACK;
    }
    if (NAMES.contains(callee.name())) {
      Method method = classes.resolve(callee);
      return method != null && method.owner.name().equals(THROWABLE)
          ? Look.GIVEN_TRACE
          : Look.STACK;
    }
    // Kotlin's other checks only trim the trace of their exception.
    if (depth == 0 || callee.owner().endsWith(LanguageRuntimes.KOTLIN_INTRINSICS)) {
      return Look.NOTHING;
    }
    if (depth >= LOGGER_DEPTH
        && (isLogger(callee.owner()) || classes.hasVersions(callee.owner()))) {
      return Look.STACK;
    }
    return most(
        targets.computeIfAbsent(call, this::search).stream()
            .map(target -> inside(target, depth - 1)));
  }

  private Look inside(Method method, int depth) {
    Look look = most(calls(method).map(call -> reads(call, depth)));
    return look == Look.GIVEN_TRACE && obtainsException(method) ? Look.STACK : look;
  }

  private static Look most(Stream<Look> looks) {
    Set<Look> seen = EnumSet.of(Look.NOTHING);
    return looks.anyMatch(look -> seen.add(look) && look == Look.STACK)
        ? Look.STACK
        : Collections.max(seen);
  }

  /** Whether a method catches, makes or fetches an exception, and does not just throw it. */
  private boolean obtainsException(Method method) {
    List<AbstractInsnNode> code = method.instructions();
    for (int i = 0; i + 1 < code.size(); i++) {
      Type type = obtainedBy(code.get(i));
      if (type.getSort() == Type.OBJECT
          && code.get(i + 1).getOpcode() != Opcodes.ATHROW
          && classes.subtyping(type.getInternalName(), THROWABLE) != Classes.Subtyping.NO) {
        return true;
      }
    }
    return method.node.tryCatchBlocks.stream().anyMatch(handler -> handler.type != null);
  }

  private static Type obtainedBy(AbstractInsnNode instruction) {
    if (instruction instanceof MethodInsnNode call) {
      return call.name.equals("<init>")
          ? Type.getObjectType(call.owner)
          : Type.getReturnType(call.desc);
    }
    return instruction instanceof FieldInsnNode field ? Type.getType(field.desc) : Type.VOID_TYPE;
  }

  private boolean isLogger(String type) {
    return loggers.computeIfAbsent(
        type,
        key ->
            Stream.concat(Stream.of(key), classes.supertypes(key).stream())
                .anyMatch(LOGGER.asMatchPredicate()));
  }

  /** The methods outside the JDK that a call may run. Those of {@code Object} are no loggers. */
  private List<Method> search(Call call) {
    MemberRef callee = call.callee();
    MemberRef inObject = new MemberRef(Classes.OBJECT, callee.name(), callee.descriptor());
    Stream<String> owners =
        call.virtual() && !callee.owner().startsWith("[") && classes.resolve(inObject) == null
            ? subtypes.computeIfAbsent(callee.owner(), classes::subtypes).stream()
            : Stream.of(callee.owner());
    return owners
        .map(owner -> classes.resolve(new MemberRef(owner, callee.name(), callee.descriptor())))
        .flatMap(Stream::ofNullable)
        .filter(method -> method.owner.home != ClassInfo.Home.JDK)
        .distinct()
        .toList();
  }
}
