package dev.moat.report;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toList;

import dev.moat.api.Capture;
import dev.moat.api.Condition;
import dev.moat.api.ConditionalCapture;
import dev.moat.api.MethodReport;
import dev.moat.api.MissedCapture;
import dev.moat.api.Position;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The part of an {@link Explanation} that says what the calls of a method capture, or why not. */
record CallExplanation(Lines out) {
  private static final int MAX_TYPES = 4;

  private record Miss(Position call, String reason) {}

  void write(MethodReport report, List<MissedCapture> missed) throws IOException {
    for (Capture capture : report.captures()) {
      out.line("  capture of %s: frame, made in %s", subject(capture), origin(capture));
    }
    for (Position call : report.stayingResults()) {
      if (report.captures().stream().noneMatch(capture -> capture.position().equals(call))) {
        out.line("  result of the call at %s: stays in this frame", Places.line(call));
      }
    }
    missed(missed);
    conditional(report.conditionalCaptures());
  }

  private void missed(List<MissedCapture> missed) throws IOException {
    Map<Miss, List<String>> types =
        missed.stream()
            .collect(
                groupingBy(
                    one -> new Miss(one.position(), one.reason()),
                    LinkedHashMap::new,
                    mapping(MissedCapture::type, toList())));
    for (Map.Entry<Miss, List<String>> group : types.entrySet()) {
      Miss miss = group.getKey();
      out.line(
          "  no capture of %s at %s",
          Places.some(group.getValue(), MAX_TYPES), Places.line(miss.call()));
      out.line("    %s", miss.reason());
    }
  }

  private void conditional(List<ConditionalCapture> captures) throws IOException {
    Map<List<Condition>, List<Capture>> byConditions =
        captures.stream()
            .collect(
                groupingBy(
                    ConditionalCapture::conditions,
                    LinkedHashMap::new,
                    mapping(ConditionalCapture::capture, toList())));
    for (Map.Entry<List<Condition>, List<Capture>> group : byConditions.entrySet()) {
      for (Capture capture : group.getValue()) {
        out.line("  conditional capture of %s, made in %s", subject(capture), origin(capture));
      }
      ConditionWords.write(ConditionWords.CAPTURED_IF, group.getKey(), out);
    }
  }

  private static String subject(Capture capture) {
    return capture.type() + " at " + Places.line(capture.position());
  }

  private static String origin(Capture capture) {
    return Places.brief(capture.origin().method());
  }
}
