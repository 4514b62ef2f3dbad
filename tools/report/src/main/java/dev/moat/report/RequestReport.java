package dev.moat.report;

import dev.moat.api.RequestScope;
import java.io.IOException;
import java.io.Writer;
import java.util.List;

/** The sites under boundary methods, as text. */
public final class RequestReport {
  private RequestReport() {}

  public static void write(List<RequestScope> scopes, Writer out) throws IOException {
    for (RequestScope scope : scopes) {
      write(scope, new Lines(out));
    }
    out.flush();
  }

  private static void write(RequestScope scope, Lines out) throws IOException {
    out.line("Under %s", scope.boundary());
    if (scope.sites().isEmpty()) {
      out.line("  no allocation sites");
    }
    for (RequestScope.Outcome outcome : RequestScope.Outcome.values()) {
      List<RequestScope.Site> sites =
          scope.sites().stream().filter(site -> site.outcome() == outcome).toList();
      if (!sites.isEmpty()) {
        out.line("  %s: %s", meaning(outcome), Lines.count(sites.size(), "site"));
      }
      for (RequestScope.Site site : sites) {
        out.line("    %s in %s", site.verdict().type(), Places.where(site.verdict().position()));
      }
    }
  }

  private static String meaning(RequestScope.Outcome outcome) {
    return switch (outcome) {
      case STAYS -> "Never outlive the call";
      case STAYS_IN_KNOWN_CODE ->
          "Stay, unless unknown code that runs under the call makes and keeps some";
      case OUTLIVES -> "May outlive the call";
    };
  }
}
