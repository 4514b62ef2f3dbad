package dev.moat.optimizer.classes;

import dev.moat.api.Effect;
import dev.moat.api.Finding;
import dev.moat.api.Moat;
import dev.moat.api.ParameterEscape;
import dev.moat.api.Scope;
import dev.moat.api.SiteVerdict;
import dev.moat.optimizer.ir.NodeOrigin;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** What the analysis has proved about the original code, in the optimiser's terms. */
public final class EscapeFacts {
  private record Input(Method method, int position) {}

  private final Moat moat;
  private final Map<Input, ParameterEscape> parameters = new HashMap<>();

  public EscapeFacts(Moat moat) {
    this.moat = moat;
  }

  /**
   * What a method does with one of its inputs, the receiver counted; empty for generated code and
   * stand-ins.
   */
  public Optional<ParameterEscape> parameter(Method method, int position) {
    if (method.isGenerated() || method.owner.home == ClassInfo.Home.STAND_IN) {
      return Optional.empty();
    }
    int declared = method.isStatic() ? position : position - 1;
    String name = declared < 0 ? "this" : "p" + declared;
    return Optional.of(
        parameters.computeIfAbsent(
            new Input(method, position), key -> moat.summary(method.member().id()).param(name)));
  }

  /**
   * Whether a method leaves no reference to an input behind, and has none of some effects on it.
   */
  public boolean borrows(Method method, int position, Set<Effect> without) {
    return parameter(method, position)
        .filter(parameter -> parameter.routes().isEmpty() && parameter.storedIn().isEmpty())
        .filter(parameter -> Collections.disjoint(parameter.effects(), without))
        .isPresent();
  }

  /** The verdict of an instruction of the method being rewritten, if it is {@code frame}. */
  public Optional<SiteVerdict> inFrame(NodeOrigin site) {
    return site.isOwn()
        ? moat.verdict(site.method().id(), site.offset())
            .filter(verdict -> verdict.scope() == Scope.FRAME)
        : Optional.empty();
  }

  /**
   * The classes that type flow brings to a call of the input; empty if it cannot tell. No proof.
   */
  public List<String> likelyReceivers(NodeOrigin call) {
    return moat.receivers(call.method().id(), call.offset()).stream()
        .map(name -> name.replace('.', '/'))
        .toList();
  }

  public List<Finding<Integer>> findings(Method method) {
    return moat.refine(method.member().id()).findings(List.of());
  }
}
