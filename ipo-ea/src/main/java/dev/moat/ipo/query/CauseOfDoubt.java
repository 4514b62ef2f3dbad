package dev.moat.ipo.query;

import dev.moat.callgraph.Doubts;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.symbol.MethodRef;

/**
 * Why a call is not followed, in words. Only a run that traces asks it, so summaries carry no
 * reasons.
 *
 * @param type the class or type of the receiver, or else the owner of the method
 */
public record CauseOfDoubt(Stage stage, String type, MethodRef method) implements Query<String> {
  /** How far the call was followed. */
  public enum Stage {
    /** No method was found for a class. */
    LOOKUP,

    /** No short list of targets was found for a type. */
    DISPATCH,

    /** The target has no summary. */
    SUMMARY
  }

  CauseOfDoubt(Decoder in) {
    this(Stage.values()[in.integer()], in.string(), in.method());
  }

  @Override
  public String evaluate(QuerySource program) {
    Doubts doubts = program.dispatcher().doubts();
    return switch (stage) {
      case LOOKUP -> doubts.ofLookup(type, method);
      case DISPATCH -> doubts.ofDispatch(type, method);
      case SUMMARY -> doubts.ofSummary(method);
    };
  }

  @Override
  public void write(Encoder out) {
    out.number(stage.ordinal()).string(type).method(method);
  }

  @Override
  public void writeAnswer(QuerySource program, Encoder out) {
    out.string(evaluate(program));
  }

  @Override
  public String describeChange() {
    return method + " is not followed for another reason";
  }
}
