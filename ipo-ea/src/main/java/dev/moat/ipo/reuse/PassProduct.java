package dev.moat.ipo.reuse;

import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** The result of a later pass, and the methods whose code it read. */
record PassProduct<T>(Pass<T> pass) implements Product<Pass.Result<T>> {
  @Override
  public Pass.Result<T> compute(Recorder recorder) {
    return new Pass.Result<>(pass.run(recorder), readIn(recorder.questions()));
  }

  @Override
  public void write(Pass.Result<T> result, Encoder out) {
    pass.write(result.value(), out);
  }

  @Override
  public Pass.Result<T> read(Decoder in, Collection<Question> questions, boolean anyTier) {
    return new Pass.Result<>(pass.read(in), readIn(questions));
  }

  private static List<MethodRef> readIn(Collection<Question> questions) {
    List<MethodRef> read = new ArrayList<>();
    for (Question question : questions) {
      if (question.kind() == Question.Kind.CODE) {
        read.add(question.method());
      }
    }
    return List.copyOf(read);
  }
}
