package dev.moat.advice.objects;

import dev.moat.advice.code.Instruction;
import dev.moat.advice.code.Operand;
import dev.moat.advice.code.ProgramCode;
import dev.moat.advice.idiom.Containers;
import dev.moat.advice.rule.AdviceRule;
import dev.moat.advice.rule.Candidate;
import dev.moat.advice.rule.Destination;
import dev.moat.advice.rule.Fix;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.objectweb.asm.Opcodes;

/**
 * An object that comes out the same every time: a value made of constants, or a tool that is set up
 * for one use.
 *
 * <pre>{@code
 * DateTimeFormatter.ofPattern("HH:mm").format(time)  // becomes: a static final field
 * }</pre>
 */
public final class ConstantRule implements AdviceRule {
  private static final Pattern IMMUTABLE =
      Pattern.compile(
          "java\\.(math\\.\\w+|time\\.(format\\.DateTimeFormatter|Duration|ZoneId|ZoneOffset|Period)|net\\.URI|util\\.(Locale|List|Set|Map))");
  private static final Pattern TOOL =
      Pattern.compile(
          ".*(Format|Formatter|Mapper|Gson|Yaml|Factory|DocumentBuilder|SAXParser|Transformer|MessageDigest|Cipher|\\.Mac|Collator|Charset(En|De)coder|SecureRandom|JAXBContext)");
  private static final Pattern MAKER =
      Pattern.compile("new[A-Z]\\w*|get\\w*Instance|create|of\\w*|valueOf|parse");

  @Override
  public String kind() {
    return "constant";
  }

  @Override
  public Optional<Fix> match(Candidate candidate) {
    Instruction at = candidate.at();
    ProgramCode code = candidate.code();
    if (at.isNewArray()) {
      return table(at);
    }
    boolean makes = at.isNew() || (at.isCall() && MAKER.matcher(at.name()).matches());
    if (!makes
        || !at.arguments().stream()
            .allMatch(
                value ->
                    value.size() == 1
                        && value.stream()
                            .allMatch(made -> made.isConstant() || code.isConstantField(made)))) {
      return Optional.empty();
    }
    String type = Instruction.simple(at.type());
    if (IMMUTABLE.matcher(at.type()).matches() && !at.hasReceiver() && !at.arguments().isEmpty()) {
      return Optional.of(
              Fix.of("Makes the same %s on every call. Keep it in a static final field.", type)
                  .provided("making it cannot fail, and nothing compares it by identity"))
          .filter(fix -> at.isNew() || candidate.isProfiled() || at.name().equals("ofPattern"));
    }
    // Any class of a library counts if setting it up costs more than the object itself.
    boolean costly =
        at.isNew()
            && !at.type().startsWith("java.")
            && !Containers.isContainer(at.type(), code)
            && 2 * candidate.bytes(charge -> !charge.below().isEmpty())
                > candidate.bytes(charge -> true);
    boolean known = TOOL.matcher(at.type()).matches() && !code.inputs().contains(at.type());
    return Optional.of(
            Fix.of("Sets up a new %s on every call. Make it once, and keep it.", type)
                .provided("it carries nothing over from one use to the next")
                .provided("it is thread-safe, or each thread has its own"))
        .filter(fix -> (known || costly) && Destination.isOnly(at, Operand::isReceiver));
  }

  /** An array literal that is only read. */
  private static Optional<Fix> table(Instruction array) {
    List<Instruction> all = array.method().instructions();
    int start = all.indexOf(array);
    int filled = 0;
    // javac fills it by dup, index, element, store.
    while (start + 4 < all.size()
        && all.get(start + 1).opcode() == Opcodes.DUP
        && all.get(start + 2).isConstant()
        && all.get(start + 3).isConstant()
        && all.get(start + 4).operands().size() == 3) {
      start += 4;
      filled++;
    }
    long reads = array.uses().stream().filter(Containers::readsArray).count();
    return filled > 0 && reads > 0 && filled + reads == array.uses().size()
        ? Optional.of(
            Fix.of(
                "Fills the same %s on every call, and only reads it. Keep it in a static final field.",
                Instruction.simple(array.type())))
        : Optional.empty();
  }
}
