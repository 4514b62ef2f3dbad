package dev.moat.batch;

import dev.moat.api.Report;
import dev.moat.api.Scope;
import dev.moat.api.SiteVerdict;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/**
 * The outcome for one jar.
 *
 * @param report the path of its report below the output directory; empty if it failed
 * @param counts one for each of {@link #COUNTS}; none if it failed
 * @param note why it failed, or why it lacked dependencies
 */
public record JarRow(String name, String report, List<Long> counts, String note)
    implements Serializable {
  public static final List<String> COUNTS =
      List.of("methods", "sites", "frame", "caller", "global", "captures", "problems");

  static JarRow failure(Item item, String cause) {
    return new JarRow(item.name(), "", List.of(), cause);
  }

  static List<Long> count(Report report) {
    List<SiteVerdict> sites = report.sites();
    List<Long> counts =
        new ArrayList<>(List.of((long) report.methods().size(), (long) sites.size()));
    for (Scope scope : Scope.values()) {
      counts.add(sites.stream().filter(site -> site.scope() == scope).count());
    }
    counts.add(report.methods().stream().mapToLong(method -> method.captures().size()).sum());
    counts.add((long) report.problems().size());
    return counts;
  }

  /** {@code ok} or {@code failed}. */
  public String status() {
    return failed() ? "failed" : "ok";
  }

  public boolean failed() {
    return counts.isEmpty();
  }
}
