package dev.moat.optimizer.classes;

import dev.moat.api.CallFacts;
import dev.moat.api.Capture;
import dev.moat.api.ConditionalCapture;
import dev.moat.api.Effect;
import dev.moat.api.Finding;
import dev.moat.api.MethodEffects;
import dev.moat.api.MethodFacts;
import dev.moat.api.Moat;
import dev.moat.api.ParameterEscape;
import dev.moat.api.Position;
import dev.moat.api.Scope;
import dev.moat.api.SiteVerdict;
import dev.moat.api.Slot;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.NodeOrigin;
import dev.moat.optimizer.ir.Op;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;

/** What the analysis has proved about the original code, in the optimiser's terms. */
public final class EscapeFacts {
  /** The questions about one method come together, so only the latest are worth keeping. */
  private static final int MAX_REFINED = 16;

  private record Input(Method method, int position) {}

  private final Moat moat;
  private final Classes classes;
  private final Map<Input, ParameterEscape> parameters = new HashMap<>();
  private final Map<Method, MethodFacts<Integer, Slot>> refined = new HashMap<>();

  public EscapeFacts(Moat moat, Classes classes) {
    this.classes = classes;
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
    String name = nameOf(method.isStatic(), position);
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

  /** Whether a call leaves no reference to one of its inputs behind. */
  public boolean lends(IrNode call, int position) {
    String name = nameOf(call.opcode == Opcodes.INVOKESTATIC, position);
    return at(call).filter(facts -> facts.arguments().get(name) == Scope.FRAME).isPresent();
  }

  /** What a call may do; empty unless the input has that call. */
  public Optional<MethodEffects> effects(IrNode call) {
    return around(call).flatMap(facts -> facts.effects(call.origin.offset()));
  }

  private Optional<CallFacts> at(IrNode call) {
    return around(call).flatMap(facts -> facts.call(call.origin.offset()));
  }

  /**
   * The instructions below a call whose objects stay in the frame of its caller, perhaps only while
   * some conditions hold. No proof.
   */
  public List<Position> likelyCaptures(IrNode call) {
    return at(call).stream()
        .flatMap(
            facts ->
                Stream.concat(
                    facts.captures().stream(),
                    facts.conditionalCaptures().stream().map(ConditionalCapture::capture)))
        .map(Capture::origin)
        .distinct()
        .toList();
  }

  /** The facts of the method of the input that a call comes from, if it comes from one. */
  private Optional<MethodFacts<Integer, Slot>> around(IrNode call) {
    Method caller =
        Op.isCall(call.opcode) && call.origin.offset() >= 0
            ? classes.resolve(call.origin.method())
            : null;
    return caller == null || caller.isGenerated() || caller.owner.home != ClassInfo.Home.INPUT
        ? Optional.empty()
        : Optional.of(refined(caller));
  }

  private static String nameOf(boolean isStatic, int position) {
    int declared = isStatic ? position : position - 1;
    return declared < 0 ? "this" : "p" + declared;
  }

  /** The verdict of an instruction of the method being rewritten, if it is {@code frame}. */
  public Optional<SiteVerdict> inFrame(NodeOrigin site) {
    return site.isOwn()
        ? moat.verdict(site.method().id(), site.offset())
            .filter(verdict -> verdict.scope() == Scope.FRAME)
        : Optional.empty();
  }

  /** Whether a site is {@link #inFrame}, and nothing can tell its objects apart by address. */
  public boolean staysWithoutIdentity(NodeOrigin site) {
    return inFrame(site).filter(verdict -> !verdict.identity()).isPresent();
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
    return refined(method).findings(List.of());
  }

  private MethodFacts<Integer, Slot> refined(Method method) {
    if (refined.size() > MAX_REFINED) {
      refined.clear();
    }
    return refined.computeIfAbsent(method, key -> moat.refine(key.member().id()));
  }
}
