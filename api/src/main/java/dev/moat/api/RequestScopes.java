package dev.moat.api;

import dev.moat.ipo.BoundaryAudit;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Sorts the sites under a boundary method by what its audit found. */
final class RequestScopes {
  private RequestScopes() {}

  /** Without an audit, the boundary's class is not trusted and nothing is known. */
  static RequestScope of(MethodId boundary, @Nullable BoundaryAudit audit, Analysis analysis) {
    List<RequestScope.Site> sites = new ArrayList<>();
    for (MethodRef method : audit == null ? Set.of(boundary.ref()) : audit.methods()) {
      ClassFile file = analysis.program().reported().get(method.owner());
      if (file == null || file.method(method) == null) {
        continue;
      }
      for (SiteVerdict site : analysis.sites(MethodId.of(method))) {
        boolean lost =
            audit == null
                || audit.loses(method, file.code(method).ordinalAt(site.position().offset()));
        sites.add(
            new RequestScope.Site(
                site, outcome(site, lost, audit == null || audit.runsUnknownCode())));
      }
    }
    return new RequestScope(boundary, List.copyOf(sites));
  }

  private static RequestScope.Outcome outcome(SiteVerdict site, boolean lost, boolean unknownCode) {
    if (site.scope() == Scope.FRAME || !(lost || unknownCode)) {
      return RequestScope.Outcome.STAYS;
    }
    return lost ? RequestScope.Outcome.OUTLIVES : RequestScope.Outcome.STAYS_IN_KNOWN_CODE;
  }
}
