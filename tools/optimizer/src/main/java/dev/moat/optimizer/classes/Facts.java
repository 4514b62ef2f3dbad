package dev.moat.optimizer.classes;

import dev.moat.api.Moat;
import dev.moat.api.ParameterEscape;
import org.jspecify.annotations.Nullable;

/** What the analysis has proved about the original code, in the optimiser's terms. */
public final class Facts {
  private final Moat moat;

  public Facts(Moat moat) {
    this.moat = moat;
  }

  public boolean onlyReads(Method method, int position) {
    return false;
  }

  public @Nullable String whyNotReusable(dev.moat.optimizer.ir.Origin site) {
    return "unknown";
  }

  /** What a method does with one of its inputs, the receiver counted; null if not analysed. */
  public @Nullable ParameterEscape parameter(Method method, int position) {
    if (method.isMade() || method.owner.home == ClassInfo.Home.STAND_IN) {
      return null;
    }
    int declared = method.isStatic() ? position : position - 1;
    return moat.summary(method.member().id()).param(declared < 0 ? "this" : "p" + declared);
  }
}
