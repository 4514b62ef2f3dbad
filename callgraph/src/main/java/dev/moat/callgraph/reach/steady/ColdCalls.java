package dev.moat.callgraph.reach.steady;

import dev.moat.program.Program;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** The calls that a warm program does not make, and that no shape shows: they go by name. */
final class ColdCalls {
  private static final String LOCKS = "java/util/concurrent/locks/";

  /** The entry that a thread has for a thread-local variable. */
  static final FieldRef LOCAL_ENTRY = new FieldRef(Point.THREAD_LOCAL, "entry", "Z");

  /** Matched against {@code CALLER>CLASS#NAME DESCRIPTOR} of a call that the JDK makes. */
  private static final Map<Excuse.Kind, Pattern> IN_JDK =
      Map.of(
          Excuse.Kind.TREE_BIN,
          anyOf(
              ".*>java/util/(HashMap\\$TreeNode|concurrent/ConcurrentHashMap\\$Tree(Node|Bin))#.*",
              ".*>java/util/(HashMap|concurrent/ConcurrentHashMap)#treeifyBin .*"),
          Excuse.Kind.CONTENTION,
          anyOf(
              // A wait with a timeout is no contention: it may run out on every call.
              "acquire(Shared)?(Interruptibly)?>" + LOCKS + "\\w+#acquire \\(L.*",
              ".*>" + LOCKS + "\\w+#(signalNext|tryInitializeHead|unparkSuccessor) .*",
              ".*>" + LOCKS + "\\w+#(addWaiter|acquireQueued|doAcquireShared) .*",
              ".*>" + LOCKS + "\\w+\\$ConditionObject#doSignal(All)? .*",
              "(read|write)Lock>" + LOCKS + "StampedLock#acquire(Read|Write) .*",
              ".*>java/util/concurrent/atomic/\\w+#(long|double)Accumulate .*",
              ".*>java/util/concurrent/ConcurrentHashMap#fullAddCount .*"),
          Excuse.Kind.GROWTH,
          // A builder widens to two bytes a character once, and stays so.
          anyOf(".*>java/lang/AbstractStringBuilder#(inflate|ensureCapacityNewCoder) .*"),
          Excuse.Kind.FIRST_USE,
          anyOf(
              ".*>java/lang/ThreadLocal(#setInitialValue|#createMap|\\$ThreadLocalMap#set) .*",
              // It warns of the first access.
              ".*>sun/misc/Unsafe#beforeMemoryAccessSlow .*"),
          Excuse.Kind.VIRTUAL_THREAD,
          anyOf(".*>java/lang/VirtualThread#.*", ".*#(un)?parkVirtualThread .*"));

  private static final Pattern LOGGER = Pattern.compile(".*(Log|Logger)#(\\w+)");
  private static final Pattern VERBOSE_TEST = Pattern.compile("is(Trace|Debug)Enabled");
  private static final Pattern LEVEL_TEST = Pattern.compile("isLoggable|isEnabled(For|ForLevel)?");
  private static final Pattern VERBOSE = Pattern.compile("(?i)trace|debug|fine(r|st)?");

  private final Program program;

  ColdCalls(Program program) {
    this.program = program;
  }

  private static Pattern anyOf(String... choices) {
    return Pattern.compile(String.join("|", choices));
  }

  /** Why a method does not run where the JDK calls it, if it does not. */
  @Nullable Excuse ofCall(MethodRef caller, MethodRef callee) {
    if (!program.isJdkClass(caller.owner())) {
      return null;
    }
    String call =
        caller.name() + ">" + callee.owner() + "#" + callee.name() + " " + callee.descriptor();
    return Arrays.stream(Excuse.Kind.values())
        .filter(kind -> IN_JDK.containsKey(kind) && IN_JDK.get(kind).matcher(call).matches())
        .map(kind -> Excuse.of(kind, callee))
        .findFirst()
        .orElse(null);
  }

  /** The instructions that run only if verbose logging or a library's assertions are on. */
  Map<Integer, Excuse> switchedOff(Point method) {
    Map<Integer, Excuse> excused = logging(method);
    MethodRef ref = method.body().call().method();
    if (!program.reported().containsKey(ref.owner())) {
      Excuse excuse = Excuse.of(Excuse.Kind.ASSERTION, ref);
      Branch.in(method).stream()
          .filter(ColdCalls::asserts)
          .flatMapToInt(
              branch -> Arrays.stream(method.body().instructions()).filter(branch.guarded()))
          .forEach(at -> excused.putIfAbsent(at, excuse));
    }
    return excused;
  }

  private static boolean asserts(Branch branch) {
    int before = branch.test().at() - 1;
    return branch.relation() == Opcodes.IFEQ
        && before >= 0
        && branch.test().body().instruction(before) instanceof FieldInsnNode load
        && load.name.equals("$assertionsDisabled");
  }

  /**
   * The instructions that log at the level debug or below, which is taken to be off: what lies
   * behind a test of such a level, and a library's test or call itself, but not its arguments.
   */
  private Map<Integer, Excuse> logging(Point method) {
    Map<Integer, Excuse> excused = new HashMap<>();
    for (Point call : method.all().filter(point -> !loggerMethod(point).isEmpty()).toList()) {
      MethodInsnNode named = (MethodInsnNode) call.body().instruction(call.at());
      Excuse excuse = Excuse.of(Excuse.Kind.LOGGING, MethodRef.of(named));
      boolean tests = testsVerboseLevel(call);
      if (!program.reported().containsKey(named.owner)
          && (tests || VERBOSE.matcher(named.name).matches())) {
        excused.putIfAbsent(call.at(), excuse);
      }
      for (Branch branch : tests ? Branch.in(method) : List.<Branch>of()) {
        if (isTakenIf(branch, call)) {
          Arrays.stream(call.body().instructions())
              .filter(branch.guarded())
              .forEach(at -> excused.putIfAbsent(at, excuse));
        }
      }
    }
    return excused;
  }

  private static boolean isTakenIf(Branch branch, Point test) {
    return branch.relation() == Opcodes.IFNE
        && branch.test().operandCount() == 1
        && test.body().definitions(branch.test().at(), 0).equals(List.of(test.at()))
        && branch.side(0).stream().anyMatch(answer -> !Objects.equals(answer.literal(), 1L));
  }

  private static String loggerMethod(Point point) {
    Matcher called = point.called().contains("Log") ? LOGGER.matcher(point.called()) : null;
    return called != null && called.matches() ? called.group(2) : "";
  }

  private static boolean testsVerboseLevel(Point call) {
    String name = loggerMethod(call);
    return VERBOSE_TEST.matcher(name).matches()
        || (LEVEL_TEST.matcher(name).matches()
            && call.operand(1).stream()
                .map(Point::loaded)
                .allMatch(level -> level != null && VERBOSE.matcher(level.name()).matches()));
  }
}
