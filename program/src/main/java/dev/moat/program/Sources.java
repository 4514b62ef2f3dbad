package dev.moat.program;

import dev.moat.program.codec.Digest;
import dev.moat.program.codec.Encoder;
import dev.moat.program.input.ClassEntry;
import dev.moat.program.input.Input;
import dev.moat.program.input.Jdk;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/**
 * The bytes of a program, read but not yet parsed.
 *
 * @param inputs what is reported, in no particular order
 * @param classPath what is only read, in the order of search
 */
public record Sources(List<Input> inputs, List<Input> classPath, Jdk jdk) {
  /** The same sources without some entries. */
  public Sources without(Predicate<ClassEntry> gone) {
    return new Sources(without(inputs, gone), without(classPath, gone), jdk);
  }

  /**
   * The same sources and one more class, which is reported or else comes first on the class path.
   */
  public Sources with(ClassEntry entry, boolean reported) {
    List<Input> more = new ArrayList<>(reported ? inputs : classPath);
    more.add(0, new Input(List.of(entry), true));
    return reported ? new Sources(more, classPath, jdk) : new Sources(inputs, more, jdk);
  }

  private static List<Input> without(List<Input> inputs, Predicate<ClassEntry> gone) {
    return inputs.stream()
        .map(
            input ->
                new Input(
                    input.classes().stream().filter(gone.negate()).toList(),
                    input.flaws(),
                    input.replacesJdk(),
                    input.lacksArchive()))
        .filter(input -> !input.classes().isEmpty() || !input.flaws().isEmpty())
        .toList();
  }

  /** A hash of everything that was read. */
  public Digest digest() {
    Encoder out = new Encoder().string(jdk.identity());
    out.list(inputs.stream().map(Sources::digest).sorted().toList(), out::digest);
    return out.list(classPath.stream().map(Sources::digest).toList(), out::digest).toDigest();
  }

  private static Digest digest(Input input) {
    Encoder out = new Encoder().flag(input.replacesJdk());
    out.list(
        input.flaws(),
        flaw -> out.string(flaw.input()).string(flaw.entry()).string(flaw.message()));
    return out.list(
            input.classes(),
            entry ->
                out.string(entry.input()).string(entry.entry()).digest(Digest.of(entry.bytes())))
        .toDigest();
  }
}
