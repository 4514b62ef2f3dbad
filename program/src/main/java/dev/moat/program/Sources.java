package dev.moat.program;

import dev.moat.program.codec.Digest;
import dev.moat.program.codec.Encoder;
import dev.moat.program.input.ClassEntry;
import dev.moat.program.input.Input;
import dev.moat.program.input.Jdk;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * The bytes of a program, read but not yet parsed.
 *
 * @param inputs what is reported, in no particular order
 * @param classPath what is only read, in the order of search
 */
public record Sources(List<Input> inputs, List<Input> classPath, Jdk jdk) {
  /** The same sources without some entries. */
  public Sources without(Predicate<ClassEntry> gone) {
    return map(input -> input.without(gone));
  }

  /** As class directories run and as they run once packed; empty if that is the same. */
  public List<Sources> eachVersion() {
    boolean differ =
        Stream.concat(inputs.stream(), classPath.stream())
            .anyMatch(
                input -> input.withOneVersion(true).classes().size() < input.classes().size());
    return differ
        ? List.of(
            map(input -> input.withOneVersion(false)), map(input -> input.withOneVersion(true)))
        : List.of();
  }

  /** The same sources, with a change to each input and each entry of the class path. */
  public Sources map(UnaryOperator<Input> change) {
    return new Sources(map(inputs, change), map(classPath, change), jdk);
  }

  /**
   * The same sources and one more class, which is reported or else comes first on the class path.
   */
  public Sources with(ClassEntry entry, boolean reported) {
    List<Input> more = new ArrayList<>(reported ? inputs : classPath);
    more.add(0, new Input(List.of(entry), true));
    return reported ? new Sources(more, classPath, jdk) : new Sources(inputs, more, jdk);
  }

  private static List<Input> map(List<Input> inputs, UnaryOperator<Input> change) {
    return inputs.stream()
        .map(change)
        .filter(
            input ->
                !input.classes().isEmpty()
                    || !input.otherVersions().isEmpty()
                    || !input.problems().isEmpty())
        .toList();
  }

  /** A hash of everything that was read. */
  public Digest digest() {
    Encoder out = new Encoder().string(jdk.identity());
    out.list(inputs.stream().map(Sources::digest).sorted().toList(), out::digest);
    return out.list(classPath.stream().map(Sources::digest).toList(), out::digest).toDigest();
  }

  private static Digest digest(Input input) {
    Encoder out = new Encoder().flag(input.replacesJdk()).number(input.rank());
    out.list(input.otherVersions(), entry -> out.string(entry.entry()));
    out.list(
        input.problems(),
        problem -> out.string(problem.input()).string(problem.entry()).string(problem.message()));
    return out.list(
            input.classes(),
            entry -> out.string(entry.input()).string(entry.entry()).digest(entry.digest()))
        .toDigest();
  }
}
