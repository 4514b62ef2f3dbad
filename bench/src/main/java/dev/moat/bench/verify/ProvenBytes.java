package dev.moat.bench.verify;

import dev.moat.api.Capture;
import dev.moat.api.MethodId;
import dev.moat.api.MethodReport;
import dev.moat.api.Moat;
import dev.moat.api.MoatBuilder;
import dev.moat.api.Scope;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordedFrame;
import jdk.jfr.consumer.RecordedMethod;
import jdk.jfr.consumer.RecordingFile;

/**
 * Prints the share of all bytes in a recording, the JDK's included, that are proven to die in some
 * frame: at their site, or by a capture further down the stack. The arguments are a name, the
 * recording and the jars. It uses only what the API of 0.1.0 has, so it can measure that too.
 */
public final class ProvenBytes {
  private final Moat moat;
  private final Map<MethodId, Optional<MethodReport>> reports = new HashMap<>();

  private record Frame(MethodId method, int offset) {}

  private ProvenBytes(Moat moat) {
    this.moat = moat;
  }

  public static void main(String[] arguments) throws IOException {
    MoatBuilder builder = Moat.builder().noCache();
    List.of(arguments).subList(2, arguments.length).forEach(builder::input);
    long all = 0;
    long atSites = 0;
    long captured = 0;
    try (Moat moat = builder.open();
        RecordingFile recording = new RecordingFile(Path.of(arguments[1]))) {
      ProvenBytes judge = new ProvenBytes(moat);
      while (recording.hasMoreEvents()) {
        RecordedEvent event = recording.readEvent();
        long bytes = weight(event);
        List<Frame> stack = bytes == 0 ? List.of() : stackOf(event);
        if (stack.stream().anyMatch(frame -> frame.method().className().startsWith("jdk.jfr."))) {
          continue;
        }
        all += bytes;
        if (!stack.isEmpty() && judge.diesAtSite(stack.get(0))) {
          atSites += bytes;
        } else if (!stack.isEmpty() && judge.isCaptured(stack, event)) {
          captured += bytes;
        }
      }
    }
    System.out.printf(
        Locale.ROOT,
        "| %s | %,d | %.1f%% | %.1f%% | %.1f%% |%n",
        arguments[0],
        all / 1_000_000,
        100.0 * atSites / all,
        100.0 * captured / all,
        100.0 * (atSites + captured) / all);
  }

  /** The object that opens a buffer stands for all of that buffer. */
  private static long weight(RecordedEvent event) {
    return switch (event.getEventType().getName()) {
      case "jdk.ObjectAllocationInNewTLAB" -> event.getLong("tlabSize");
      case "jdk.ObjectAllocationOutsideTLAB" -> event.getLong("allocationSize");
      default -> 0;
    };
  }

  /** The JVM makes a lambda in hidden frames, which leaves its site on top. */
  private static List<Frame> stackOf(RecordedEvent event) {
    List<RecordedFrame> frames =
        event.getStackTrace() == null ? List.of() : event.getStackTrace().getFrames();
    return frames.stream()
        .filter(frame -> !frame.getMethod().isHidden() && !isHandle(frame.getMethod()))
        .dropWhile(frame -> frame.getType().equals("Native"))
        .map(
            frame ->
                new Frame(
                    new MethodId(
                        frame.getMethod().getType().getName(),
                        frame.getMethod().getName(),
                        frame.getMethod().getDescriptor()),
                    frame.getBytecodeIndex()))
        .toList();
  }

  private static boolean isHandle(RecordedMethod method) {
    return method.getType().getName().startsWith("java.lang.invoke.DirectMethodHandle");
  }

  private boolean diesAtSite(Frame top) {
    return report(top).stream()
        .flatMap(report -> report.sites().stream())
        .anyMatch(site -> site.position().offset() == top.offset() && site.scope() == Scope.FRAME);
  }

  private boolean isCaptured(List<Frame> stack, RecordedEvent event) {
    String type = event.getClass("objectClass").getName();
    for (int depth = 0; depth < stack.size(); depth++) {
      Frame caller = stack.get(depth);
      for (Capture capture : report(caller).map(MethodReport::captures).orElse(List.of())) {
        Frame origin = new Frame(capture.origin().method(), capture.origin().offset());
        if (capture.position().offset() == caller.offset()
            && (origin.equals(stack.get(0))
                || (origin.equals(caller) && capture.type().equals(type)))) {
          return true;
        }
      }
    }
    return false;
  }

  /** Empty for the driver, and for classes that were made at run time. */
  private Optional<MethodReport> report(Frame frame) {
    return reports.computeIfAbsent(
        frame.method(),
        method ->
            moat.methods(method.className()).contains(method)
                ? Optional.of(moat.analyze(method))
                : Optional.empty());
  }
}
