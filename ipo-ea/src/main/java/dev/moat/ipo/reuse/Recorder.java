package dev.moat.ipo.reuse;

import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.Targets;
import dev.moat.callgraph.Unit;
import dev.moat.program.Hierarchy;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.summaries.Summary;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Passes on the questions of a solver run, and notes each in the order of first asking. */
final class Recorder implements CodeFacts {
  private static final int RECENT_FITS = 64;

  private final CodeFacts facts;
  private final boolean complete;
  private final Set<Question> questions = new LinkedHashSet<>();
  private final @Nullable Fit[] fits = new Fit[RECENT_FITS];

  private record Fit(String exactClass, String type, Hierarchy.Fit answer) {}

  /** Unless it is complete, a recorder notes only which summaries and bodies were read. */
  Recorder(CodeFacts facts, boolean complete) {
    this.facts = facts;
    this.complete = complete;
  }

  Collection<Question> questions() {
    return questions;
  }

  @Override
  public Hierarchy.Fit fit(String exactClass, String type) {
    // A dense graph asks this very often, so recent answers are kept without making a question.
    int index = (exactClass.hashCode() * 31 + type.hashCode()) & (RECENT_FITS - 1);
    Fit recent = fits[index];
    if (recent == null || !recent.exactClass().equals(exactClass) || !recent.type().equals(type)) {
      recent = new Fit(exactClass, type, facts.fit(exactClass, type));
      fits[index] = recent;
      if (complete) {
        questions.add(Question.aboutTypes(Question.Kind.FIT, exactClass, type));
      }
    }
    return recent.answer();
  }

  @Override
  public boolean isExact(String type) {
    if (complete) {
      questions.add(Question.aboutTypes(Question.Kind.IS_EXACT, type, ""));
    }
    return facts.isExact(type);
  }

  @Override
  public Targets onClass(String exactClass, MethodRef method) {
    if (complete) {
      questions.add(new Question(Question.Kind.ON_CLASS, exactClass, method));
    }
    return facts.onClass(exactClass, method);
  }

  @Override
  public Targets onType(String type, MethodRef method) {
    if (complete) {
      questions.add(new Question(Question.Kind.ON_TYPE, type, method));
    }
    return facts.onType(type, method);
  }

  /** The linked callees are known beforehand, and are part of the key. */
  @Override
  public Summary callee(Unit unit) {
    return facts.callee(unit);
  }

  @Override
  public Summary settled(Unit unit) {
    questions.add(new Question(Question.Kind.SETTLED, unit.receiver(), unit.method()));
    return facts.settled(unit);
  }

  @Override
  public @Nullable LinkedBody code(Unit unit) {
    questions.add(new Question(Question.Kind.CODE, unit.receiver(), unit.method()));
    return facts.code(unit);
  }

  @Override
  public @Nullable FieldRef field(FieldRef named) {
    if (complete) {
      questions.add(Question.aboutField(Question.Kind.FIELD, named));
    }
    return facts.field(named);
  }

  @Override
  public @Nullable String classIn(FieldRef named) {
    if (complete) {
      questions.add(Question.aboutField(Question.Kind.CLASS_IN, named));
    }
    return facts.classIn(named);
  }
}
