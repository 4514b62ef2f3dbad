package dev.moat.callgraph.types.context;

import dev.moat.program.classfile.Member;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.List;

/**
 * A method, and what is known of its arguments.
 *
 * @param arguments one for the receiver and each parameter; empty if nothing is known
 * @param caught the exceptions that its callers recover from, if paths that only throw are cut
 */
public record TypedCall(Member member, List<KnownValue> arguments, List<String> caught) {
  private static final int MAX_CAUGHT = 4;

  /** Arguments of which nothing is known are dropped, so that such calls are equal. */
  public TypedCall {
    arguments =
        arguments.stream().allMatch(KnownValue.ANY::equals) ? List.of() : List.copyOf(arguments);
    caught =
        caught.size() > MAX_CAUGHT || caught.contains(Types.THROWABLE)
            ? List.of(Types.THROWABLE)
            : caught;
  }

  public TypedCall(Member member, List<KnownValue> arguments) {
    this(member, arguments, List.of());
  }

  public MethodRef method() {
    return member.ref();
  }

  public TypedCall under(List<String> catching) {
    return new TypedCall(member, arguments, catching);
  }

  public boolean hasCode() {
    return !member.isAbstract() && !member.isNative();
  }
}
