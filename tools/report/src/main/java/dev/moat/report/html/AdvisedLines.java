package dev.moat.report.html;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import dev.moat.advice.Advice;
import dev.moat.advice.Advisor;
import dev.moat.advice.HotSpot;
import dev.moat.advice.profile.AllocationProfile;
import dev.moat.api.Position;
import dev.moat.api.Trace;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The lines that get advice, as the rows that {@code advice.js} reads.
 *
 * @param mention told of each position that a row has
 */
record AdvisedLines(MethodTables places, Consumer<Position> mention) {
  /** The hot lines of a profile. Without one, the lines in loops for which there is advice. */
  List<Map<String, Object>> rows(Advisor advisor, @Nullable AllocationProfile profile) {
    List<HotSpot> lines =
        profile == null ? byLine(advisor.inLoops()) : advisor.hotSpots(profile).lines();
    return lines.stream().map(this::row).toList();
  }

  private static List<HotSpot> byLine(List<Advice> all) {
    return all.stream()
        .collect(groupingBy(advice -> lineOf(advice.position()), LinkedHashMap::new, toList()))
        .values()
        .stream()
        .map(advice -> new HotSpot(advice.get(0).position(), 0, 0, null, null, advice, null, null))
        .toList();
  }

  /** Without debug information, each instruction is a line. */
  private static Position lineOf(Position at) {
    return at.line() == null ? at : new Position(at.method(), -1, at.file(), at.line());
  }

  private Map<String, Object> row(HotSpot line) {
    Position position = line.position();
    mention.accept(position);
    return Map.of(
        "method", places.methodOf(position),
        "line", MethodTables.lineOf(position),
        "offset", position.offset(),
        "bytes", line.bytes(),
        "via", requireNonNullElse(line.via(), ""),
        "type", requireNonNullElse(line.type(), ""),
        "remark", requireNonNullElse(line.remark(), ""),
        "escape", Stream.ofNullable(line.escape()).map(this::row).toList(),
        "advice", line.advice().stream().map(AdvisedLines::row).toList());
  }

  private Map<String, Object> row(Trace.Step step) {
    mention.accept(step.position());
    return Map.of(
        "method", places.methodOf(step.position()),
        "line", MethodTables.lineOf(step.position()),
        "text", step.text());
  }

  private static Map<String, Object> row(Advice advice) {
    return Map.of(
        "kind", advice.kind(),
        "text", advice.text(),
        "conditions", advice.conditions(),
        "bytes", advice.bytes(),
        "offset", advice.position().offset());
  }
}
