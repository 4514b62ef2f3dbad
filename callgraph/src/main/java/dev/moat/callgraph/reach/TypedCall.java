package dev.moat.callgraph.reach;

import dev.moat.program.classfile.Member;
import dev.moat.program.symbol.Types;
import java.util.List;
import org.objectweb.asm.tree.analysis.BasicValue;

/**
 * A method, and what is known of the classes of its arguments.
 *
 * @param arguments one for the receiver and each parameter; empty if nothing is known
 * @param caught the exceptions that its callers recover from, if paths that only throw are cut
 */
record TypedCall(Member member, List<BasicValue> arguments, List<String> caught) {
  private static final int MAX_CAUGHT = 4;

  /** Arguments of which nothing is known are dropped, so that such calls are equal. */
  TypedCall {
    arguments =
        arguments.stream().anyMatch(ExactClasses.class::isInstance)
            ? List.copyOf(arguments)
            : List.of();
    caught =
        caught.size() > MAX_CAUGHT || caught.contains(Types.THROWABLE)
            ? List.of(Types.THROWABLE)
            : caught;
  }

  TypedCall(Member member, List<BasicValue> arguments) {
    this(member, arguments, List.of());
  }

  TypedCall under(List<String> catching) {
    return new TypedCall(member, arguments, catching);
  }

  boolean hasCode() {
    return !member.isAbstract() && !member.isNative();
  }
}
