package dev.moat.optimizer.classes;

import dev.moat.bytecode.LanguageRuntimes;
import dev.moat.optimizer.ir.Member;
import dev.moat.optimizer.ir.Node;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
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
      Set.of("getStackTrace", "getAllStackTraces", "getClassContext", "dumpStack");

  /** A logger's back end is chosen at run time, so it is known by name, even if relocated. */
  private static final Pattern LOGGER =
      Pattern.compile(
          ".*(Logger|[/$]Log|/LogRecord)|(.*/)?(slf4j|log4j|logback|logging|flogger|tinylog)/.*");

  private record Call(Member callee, boolean virtual) {}

  private record Question(Call call, int depth) {}

  private final Classes classes;
  private final Map<Question, Boolean> answers = new HashMap<>();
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
  public static boolean namesItsCaller(Node node) {
    return node.opcode == Opcodes.INVOKESTATIC && checksParameter(node.member());
  }

  private static boolean checksParameter(Member method) {
    return method.owner().endsWith(LanguageRuntimes.KOTLIN_INTRINSICS)
        && LanguageRuntimes.KOTLIN_PARAMETER_CHECKS.contains(method.name());
  }

  public boolean needsItsFrame(Method method) {
    return checksParameter(method.member())
        || calls(method).anyMatch(call -> isCallerSensitive(call.callee()) || reads(call, DEPTH));
  }

  /** Whether a method may tell a call from a method reference. */
  public boolean dependsOnCaller(Member method) {
    return isCallerSensitive(method) || reads(new Call(method, true), LOGGER_DEPTH);
  }

  private boolean isCallerSensitive(Member method) {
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
                    Member.of(call),
                    call.getOpcode() == Opcodes.INVOKEVIRTUAL
                        || call.getOpcode() == Opcodes.INVOKEINTERFACE));
  }

  private boolean reads(Call call, int depth) {
    Question question = new Question(call, depth);
    Boolean known = answers.get(question);
    if (known == null) {
      known = examine(call, depth);
      answers.put(question, known);
    }
    return known;
  }

  private boolean examine(Call call, int depth) {
    Member callee = call.callee();
    if (OWNERS.contains(callee.owner()) || NAMES.contains(callee.name())) {
      return true;
    }
    // Kotlin's other checks only trim the trace of their exception.
    if (depth == 0 || callee.owner().endsWith(LanguageRuntimes.KOTLIN_INTRINSICS)) {
      return false;
    }
    if (depth >= LOGGER_DEPTH
        && (isLogger(callee.owner()) || classes.hasVersions(callee.owner()))) {
      return true;
    }
    return targets.computeIfAbsent(call, this::search).stream()
        .flatMap(StackReaders::calls)
        .anyMatch(next -> reads(next, depth - 1));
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
    Member callee = call.callee();
    Member inObject = new Member(Classes.OBJECT, callee.name(), callee.descriptor());
    Stream<String> owners =
        call.virtual() && !callee.owner().startsWith("[") && classes.resolve(inObject) == null
            ? subtypes.computeIfAbsent(callee.owner(), classes::subtypes).stream()
            : Stream.of(callee.owner());
    return owners
        .map(owner -> classes.resolve(new Member(owner, callee.name(), callee.descriptor())))
        .flatMap(Stream::ofNullable)
        .filter(method -> method.owner.home != ClassInfo.Home.JDK)
        .distinct()
        .toList();
  }
}
