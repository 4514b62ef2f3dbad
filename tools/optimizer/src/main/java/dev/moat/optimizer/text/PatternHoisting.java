package dev.moat.optimizer.text;

import dev.moat.advice.idiom.Regexes;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.ir.ControlPaths;
import dev.moat.optimizer.ir.DecisionLog;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import dev.moat.optimizer.passes.LazyStatics;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.objectweb.asm.Opcodes;

/**
 * Compiles a constant regular expression once, where a method of {@link String} would on each call.
 * Each of those is specified as a call on a {@link Pattern} that the program never sees.
 */
public record PatternHoisting(
    PassContext context, LazyStatics statics, Method host, DecisionLog log) {
  private static final String PASS = "pattern";
  private static final String STRING = "java/lang/String";
  private static final String PATTERN = "java/util/regex/Pattern";
  private static final String MATCHER = "java/util/regex/Matcher";

  public void hoist(Graph graph) {
    for (IrNode call : graph.nodes()) {
      if (call.opcode == Opcodes.INVOKEVIRTUAL
          && call.member().owner().equals(STRING)
          && Regexes.STRING_METHODS.contains(call.member().name())
          && call.input(1).isConstant()
          && call.input(1).operand instanceof String regex
          && Regexes.isCompiledBy(call.member().name(), regex)
          && !ControlPaths.onlyThrows(call.block())
          && context.isHot(call)) {
        hoist(call, regex);
        graph.normalize();
      }
    }
  }

  private void hoist(IrNode call, String regex) {
    String subject = "pattern of " + call.member();
    Snippet code = new Snippet(call);
    if (replacesPlainText(call, regex)) {
      String descriptor = "(Ljava/lang/CharSequence;Ljava/lang/CharSequence;)Ljava/lang/String;";
      code.endWith(code.callVirtual(STRING, "replace", descriptor, call.inputs));
      log.rewrote(PASS, call, subject, "it and its replacement are plain text");
    } else if (statics.areAllowedIn(host)) {
      code.endWith(apply(code, call, compiledBefore(call, regex)));
      log.rewrote(PASS, call, subject, "it is constant, and the program never sees it");
    } else {
      log.refused(PASS, call, subject, "the method may not use a static field of its class");
      return;
    }
    code.replace();
  }

  private static boolean replacesPlainText(IrNode call, String regex) {
    return call.member().name().equals("replaceAll")
        && call.input(2).isConstant()
        && call.input(2).operand instanceof String replacement
        && Regexes.replacesPlainText(regex, replacement);
  }

  /** An expression that is malformed is never cached, and so fails each time. */
  private IrNode compiledBefore(IrNode call, String regex) {
    Snippet code = new Snippet(call);
    code.checkNotNull(call.input(0));
    String type = "L" + PATTERN + ";";
    statics.endWith(
        code,
        host.owner,
        new MemberRef(PATTERN, regex, type),
        "pattern",
        () -> code.callStatic(PATTERN, "compile", "(Ljava/lang/String;)" + type, call.input(1)));
    return code.insert(Sort.REFERENCE);
  }

  private static IrNode apply(Snippet code, IrNode call, IrNode pattern) {
    MemberRef method = call.member();
    List<IrNode> subject = List.of(pattern, call.input(0));
    List<IrNode> rest = call.inputs.subList(2, call.inputs.size());
    String others = method.descriptor().substring("(Ljava/lang/String;".length());
    if (method.name().equals("split")) {
      String descriptor = "(Ljava/lang/CharSequence;" + others;
      return code.callVirtual(PATTERN, "split", descriptor, joined(subject, rest));
    }
    IrNode matcher =
        code.callVirtual(
            PATTERN, "matcher", "(Ljava/lang/CharSequence;)L" + MATCHER + ";", subject);
    return code.callVirtual(MATCHER, method.name(), "(" + others, joined(List.of(matcher), rest));
  }

  private static List<IrNode> joined(List<IrNode> first, List<IrNode> second) {
    List<IrNode> both = new ArrayList<>(first);
    both.addAll(second);
    return both;
  }
}
