package dev.moat.api;

import dev.moat.callgraph.types.TypeCondition;
import dev.moat.local.verdict.ConditionalVerdicts;
import dev.moat.program.classfile.Code;
import dev.moat.program.flow.CallId;
import dev.moat.program.symbol.Types;
import dev.moat.workspace.Analysis;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Adds to the verdicts of a method what conditions and entry points tell. */
record ConditionPresenter(Analysis analysis, Presenter presenter) {
  private static final Comparator<TypeCondition> ORDER =
      Comparator.comparing(
          condition ->
              condition instanceof TypeCondition.OnField field
                  ? "field " + field.field().owner() + " " + field.field().name()
                  : "receiver " + ((TypeCondition.OnReceiver) condition).call());

  MethodReport add(MethodReport sure, Code code, @Nullable ConditionalVerdicts assumed) {
    List<ConditionalCapture> captures = new ArrayList<>();
    if (assumed != null) {
      for (Capture capture : presenter.captures(code, assumed.verdicts(), assumed.refinement())) {
        if (sure.captures().stream().noneMatch(known -> isSame(known, capture))) {
          captures.add(new ConditionalCapture(capture, present(assumed.conditions())));
        }
      }
    }
    return new MethodReport(
        sure.summary(),
        add(sure.sites(), code, assumed),
        sure.captures(),
        List.copyOf(captures),
        sure.stayingResults());
  }

  List<SiteVerdict> add(List<SiteVerdict> sure, Code code, @Nullable ConditionalVerdicts assumed) {
    boolean reachable = analysis.isReached();
    if (assumed == null && reachable) {
      return sure;
    }
    return sure.stream()
        .map(
            site ->
                new SiteVerdict(
                    site.position(),
                    site.kind(),
                    site.type(),
                    site.routes(),
                    site.state(),
                    site.loop(),
                    site.effects(),
                    site.strategy(),
                    assumed == null
                        ? null
                        : narrower(site, code.ordinalAt(site.position().offset()), assumed),
                    reachable))
        .toList();
  }

  private @Nullable ConditionalScope narrower(
      SiteVerdict site, int ordinal, ConditionalVerdicts assumed) {
    Scope scope = Scope.of(Presenter.routes(assumed.refinement().site(ordinal).routes()));
    return scope.compareTo(site.scope()) < 0
        ? new ConditionalScope(scope, present(assumed.conditionsOf(ordinal)))
        : null;
  }

  private static boolean isSame(Capture first, Capture second) {
    return first.position().equals(second.position())
        && first.origin().equals(second.origin())
        && first.type().equals(second.type());
  }

  private List<Condition> present(List<TypeCondition> conditions) {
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
