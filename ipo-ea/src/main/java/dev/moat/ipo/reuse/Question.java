package dev.moat.ipo.reuse;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.Targets;
import dev.moat.callgraph.Unit;
import dev.moat.program.Hierarchy;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Digest;
import dev.moat.program.codec.Encoder;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Something that a solver run asked of the program.
 *
 * @param type the type that it is about, or the receiver of a unit
 * @param method for {@link Kind#FIT}, only its owner counts; for a question about a field, it
 *     spells the field
 */
record Question(Kind kind, @Nullable String type, MethodRef method) {
  private static final List<Kind> KINDS = List.of(Kind.values());

  enum Kind {
    FIT,
    IS_EXACT,
    ON_CLASS,
    ON_TYPE,
    SETTLED,
    CODE,
    FIELD,
    CLASS_IN
  }

  static Question aboutTypes(Kind kind, String type, String other) {
    return new Question(kind, type, new MethodRef(other, "", ""));
  }

  static Question aboutField(Kind kind, FieldRef field) {
    return new Question(kind, null, new MethodRef(field.owner(), field.name(), field.descriptor()));
  }

  static Question read(Decoder in) {
    return new Question(KINDS.get(in.integer()), in.stringOrNull(), in.method());
  }

  /** The units whose summaries some questions ask for. */
  static List<Unit> settledIn(Collection<Question> questions) {
    List<Unit> settled = new ArrayList<>();
    for (Question question : questions) {
      if (question.kind() == Question.Kind.SETTLED) {
        settled.add(question.unit());
      }
    }
    return List.copyOf(settled);
  }

  void write(Encoder out) {
    out.number(kind.ordinal()).string(type).method(method);
  }

  Unit unit() {
    return new Unit(method, type);
  }

  private FieldRef field() {
    return new FieldRef(method.owner(), method.name(), method.descriptor());
  }

  Object ask(Knowledge knowledge) {
    return switch (kind) {
      case FIT -> knowledge.fit(requireNonNull(type), method.owner());
      case IS_EXACT -> knowledge.isExact(requireNonNull(type));
      case ON_CLASS -> knowledge.onClass(requireNonNull(type), method);
      case ON_TYPE -> knowledge.onType(requireNonNull(type), method);
      case SETTLED -> knowledge.settledHash(unit());
      case CODE -> knowledge.codeHash(unit());
      case FIELD -> Optional.ofNullable(knowledge.field(field())).map(FieldRef::owner).orElse("");
      case CLASS_IN -> Objects.toString(knowledge.classIn(field()), "");
    };
  }

  void writeAnswer(Object answer, Encoder out) {
    switch (kind) {
      case FIT -> out.number(((Hierarchy.Fit) answer).ordinal());
      case IS_EXACT -> out.flag((Boolean) answer);
      case ON_CLASS, ON_TYPE ->
          ResultCodec.writeUnits(((Targets) answer).units(), out).flag(((Targets) answer).known());
      case SETTLED, CODE -> out.digest((Digest) answer);
      case FIELD, CLASS_IN -> out.string((String) answer);
    }
  }

  Object readAnswer(Decoder in) {
    return switch (kind) {
      case FIT -> Hierarchy.Fit.values()[in.integer()];
      case IS_EXACT -> in.flag();
      case ON_CLASS, ON_TYPE -> new Targets(ResultCodec.readUnits(in), in.flag());
      case SETTLED, CODE -> in.digest();
      case FIELD, CLASS_IN -> in.string();
    };
  }

  /** Says that the answer is no longer what it was. */
  String describeChange() {
    return switch (kind) {
      case FIT -> "the supertypes of " + Types.display(requireNonNull(type)) + " changed";
      case IS_EXACT -> Types.display(requireNonNull(type)) + " became final, or stopped being so";
      case ON_CLASS, ON_TYPE -> "the targets of " + method + " changed";
      case SETTLED -> "the summary of " + method + " changed";
      case CODE -> "the code of " + method + " changed";
      case FIELD -> "the field " + field() + " resolves differently";
      case CLASS_IN -> "the field " + field() + " holds another class";
    };
  }

  // The generated equals and hashCode go through method handles, which start slowly.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Question that
        && kind == that.kind
        && Objects.equals(type, that.type)
        && method.equals(that.method);
  }

  @Override
  public int hashCode() {
    return (method.hashCode() * 31 + Objects.hashCode(type)) * 31 + kind.ordinal();
  }
}
