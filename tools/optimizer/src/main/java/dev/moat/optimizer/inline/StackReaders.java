package dev.moat.optimizer.inline;

import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.ir.Member;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** Finds the methods whose frame must stay on the stack, because something looks at it. */
final class StackReaders {
  /** How many calls away a look at the stack is still sought. */
  private static final int DEPTH = 2;

  private static final Set<String> OWNERS =
      Set.of("java/lang/StackWalker", "sun/reflect/Reflection", "java/util/logging/Logger");
  private static final Set<String> NAMES = Set.of("getStackTrace", "getClassContext");

  private record Question(Method method, int depth) {}

  private final Classes classes;
  private final Map<Question, Boolean> answers = new HashMap<>();

  StackReaders(Classes classes) {
    this.classes = classes;
  }

  boolean needsItsFrame(Method method) {
    return reads(method, DEPTH);
  }

  boolean isCallerSensitive(Member method) {
    Method target = classes.resolve(method);
    return target != null && target.isCallerSensitive();
  }

  boolean readsStack(Member method) {
    return OWNERS.contains(method.owner()) || NAMES.contains(method.name());
  }

  private boolean reads(Method method, int depth) {
    Question question = new Question(method, depth);
    Boolean known = answers.get(question);
    if (known == null) {
      known = false;
      for (AbstractInsnNode instruction : method.node.instructions) {
        if (!known && instruction instanceof MethodInsnNode call) {
          known = callReads(new Member(call.owner, call.name, call.desc, call.itf), depth);
        }
      }
      answers.put(question, known);
    }
    return known;
  }

  private boolean callReads(Member callee, int depth) {
    if (readsStack(callee) || (depth == DEPTH && isCallerSensitive(callee))) {
      return true;
    }
    Method target = depth == 0 ? null : classes.resolve(callee);
    return target != null && target.owner.home != ClassInfo.Home.JDK && reads(target, depth - 1);
  }
}
