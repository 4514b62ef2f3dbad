package dev.moat.api;

import dev.moat.callgraph.types.TypeCondition;
import dev.moat.local.verdict.ConditionalVerdicts;
import dev.moat.program.classfile.Code;
import dev.moat.program.flow.CallId;
import dev.moat.program.symbol.Types;
import dev.moat.workspace.Analysis;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns what holds only under conditions into the public records. */
record ConditionPresenter(Analysis analysis, Presenter presenter) {
  private static final Comparator<TypeCondition> ORDER =
      Comparator.comparing(
              (TypeCondition condition) ->
                  condition instanceof TypeCondition.OnReceiver receiver ? receiver.call() : null,
              Comparator.nullsFirst(Comparator.<CallId>naturalOrder()))
          .thenComparing(
              condition ->
                  condition instanceof TypeCondition.OnField field
                      ? field.field().owner() + " " + field.field().name()
                      : "");

  /** The captures that only conditions give. */
  List<ConditionalCapture> captures(Code code, List<Capture> sure, ConditionalVerdicts assumed) {
    return presenter.captures(code, assumed.verdicts(), assumed.refinement()).stream()
        .filter(capture -> sure.stream().noneMatch(known -> isSame(known, capture)))
        .map(capture -> new ConditionalCapture(capture, present(assumed.conditions())))
        .toList();
  }

  /** The scope of a site under conditions; null unless it is narrower than the one that is sure. */
  @Nullable ConditionalScope narrower(Scope sure, int ordinal, ConditionalVerdicts assumed) {
    Scope scope = PackedSets.scope(assumed.refinement().site(ordinal).routes());
    return scope.compareTo(sure) < 0
        ? new ConditionalScope(scope, present(assumed.conditionsOf(ordinal)))
        : null;
  }

  private static boolean isSame(Capture first, Capture second) {
    return first.position().equals(second.position())
        && first.origin().equals(second.origin())
        && first.type().equals(second.type());
  }

  List<Condition> present(List<TypeCondition> conditions) {
    return conditions.stream().sorted(ORDER).map(this::present).toList();
  }

  private Condition present(TypeCondition condition) {
    List<String> classes = condition.classes().stream().map(Types::display).sorted().toList();
    if (condition instanceof TypeCondition.OnField field) {
      return new Condition.OfField(
          Types.display(field.field().owner()), field.field().name(), classes);
    }
    CallId call = ((TypeCondition.OnReceiver) condition).call();
    return new Condition.OfReceiver(
        presenter.position(call.caller(), analysis.engine().ordinalOf(call)), classes);
  }
}
