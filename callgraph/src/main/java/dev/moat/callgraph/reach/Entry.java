package dev.moat.callgraph.reach;

import dev.moat.program.classfile.Member;
import java.util.List;
import org.objectweb.asm.tree.analysis.BasicValue;

/**
 * A method, and what is known of the classes of its arguments.
 *
 * @param arguments one for the receiver and each parameter; empty if nothing is known
 */
record Entry(Member member, List<BasicValue> arguments) {
  /** Arguments of which nothing is known are dropped, so that such calls share one entry. */
  Entry {
    arguments =
        arguments.stream().anyMatch(Instances.class::isInstance)
            ? List.copyOf(arguments)
            : List.of();
  }

  boolean hasCode() {
    return !member.isAbstract() && !member.isNative();
  }
}
