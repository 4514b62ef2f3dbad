package dev.moat.advice.text;

import dev.moat.advice.code.Instruction;
import dev.moat.advice.code.Operand;
import dev.moat.advice.code.Reach;
import dev.moat.advice.idiom.Builders;
import dev.moat.advice.rule.AdviceRule;
import dev.moat.advice.rule.Candidate;
import dev.moat.advice.rule.Fix;
import java.util.Optional;
import java.util.Set;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;

/**
 * A string that grows in a loop, and is copied whole on each turn.
 *
 * <pre>{@code
 * for (String word : words) line += word;  // becomes: builder.append(word)
 * }</pre>
 */
public final class ConcatRule implements AdviceRule {
  @Override
  public String kind() {
    return "concat";
  }

  @Override
  public Optional<Fix> match(Candidate candidate) {
    Instruction text = Builders.messageOf(candidate.at());
    if (!Builders.makesText(text)) {
      return Optional.empty();
    }
    Optional<Operand> again =
        text.uses().stream()
            .filter(use -> use.user().equals(text) || Builders.messageOf(use.user()).equals(text))
            .findFirst();
    if (again.isEmpty()) {
      return Optional.empty();
    }
    Instruction user = again.get().user();
    boolean atEnd =
        user.node() instanceof InvokeDynamicInsnNode call
            && again.get().index() == 0
            && call.bsmArgs.length > 0
            && String.valueOf(call.bsmArgs[0]).startsWith("\1");
    boolean unread =
        text.uses().stream()
            .allMatch(
                use ->
                    use.equals(again.get())
                        || !Reach.possiblyAfter(use.user(), Set.of()).contains(text));
    Set<Instruction> later = Reach.possiblyAfter(text, Set.of());
    boolean startsOnce =
        user.operands().get(again.get().index()).stream()
            .allMatch(
                source ->
                    source.equals(text)
                        || (source.opcode() == Opcodes.LDC && !later.contains(source)));
    Set<Instruction> caught = Reach.onceCaught(text.method());
    return Optional.of(
        Fix.of(
                "Copies all of %s on each turn. Append to one StringBuilder, and make the string after the loop.",
                text.variable().orElse("the string"))
            .provided(
                atEnd && unread && startsOnce && Builders.isPureConcat(text),
                "the loop only adds to its end")
            .provided(
                text.uses().stream().map(Operand::user).noneMatch(caught::contains),
                "it is as before where an exception is caught")
            .provided(
                text.uses().stream().noneMatch(ConcatRule::compares),
                "nothing compares it by identity"));
  }

  private static boolean compares(Operand use) {
    return use.user().opcode() == Opcodes.IF_ACMPEQ || use.user().opcode() == Opcodes.IF_ACMPNE;
  }
}
