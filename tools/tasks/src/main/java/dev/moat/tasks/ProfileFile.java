package dev.moat.tasks;

import dev.moat.advice.profile.AllocationProfile;
import dev.moat.advice.profile.AllocationProfile.Entry;
import dev.moat.advice.profile.AllocationProfile.Frame;
import dev.moat.api.MethodId;
import dev.moat.report.files.UserError;
import dev.moat.verifier.format.BadFileException;
import dev.moat.verifier.format.Place;
import dev.moat.verifier.format.Profile;
import java.io.IOException;
import java.io.InputStream;
import java.lang.constant.ClassDesc;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import jdk.jfr.consumer.RecordedClass;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordedFrame;
import jdk.jfr.consumer.RecordedMethod;
import jdk.jfr.consumer.RecordedThread;
import jdk.jfr.consumer.RecordingFile;

/** Reads what a run allocated: a profile of {@code moat verify}, or a JFR recording. */
public final class ProfileFile {
  private static final String JFR_MAGIC = "FLR\0";

  private record Allocation(List<Frame> stack, String type) {}

  private ProfileFile() {}

  public static AllocationProfile read(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      return new String(in.readNBytes(JFR_MAGIC.length()), StandardCharsets.US_ASCII)
              .equals(JFR_MAGIC)
          ? recording(file)
          : new AllocationProfile(
              Profile.read(file).sites().stream().map(ProfileFile::entry).toList());
    } catch (BadFileException e) {
      throw new UserError(String.valueOf(e.getMessage()));
    } catch (IOException e) {
      throw new UserError(file, e);
    }
  }

  private static Entry entry(Profile.Site site) {
    Place place = site.place();
    MethodId method = new MethodId(place.className(), place.method(), place.descriptor());
    return new Entry(
        List.of(new Frame(method, place.offset(), null)), null, site.bytes(), site.stayed());
  }

  /** The older events describe the same allocations as the samples, so only one kind is used. */
  private static AllocationProfile recording(Path file) {
    Map<Allocation, Long> sampled = new HashMap<>();
    Map<Allocation, Long> buffered = new HashMap<>();
    Map<Long, RecordedEvent> firstSamples = new HashMap<>();
    Map<List<MethodId>, Long> running = new HashMap<>();
    try (RecordingFile recording = new RecordingFile(file)) {
      while (recording.hasMoreEvents()) {
        RecordedEvent event = recording.readEvent();
        switch (event.getEventType().getName()) {
          case "jdk.ObjectAllocationSample" -> addUnlessFirst(event, firstSamples, sampled);
          case "jdk.ObjectAllocationInNewTLAB" -> add(event, "tlabSize", buffered);
          case "jdk.ObjectAllocationOutsideTLAB" -> add(event, "allocationSize", buffered);
          case "jdk.ExecutionSample" ->
              running.merge(stack(event).stream().map(Frame::method).toList(), 1L, Long::sum);
          default -> {}
        }
      }
    } catch (IOException | RuntimeException | InternalError e) {
      // The JDK's parser meets damage with whatever exception comes first.
      throw new UserError(file + ": a damaged JFR recording");
    }
    Map<Allocation, Long> bytes = sampled.isEmpty() ? buffered : sampled;
    if (bytes.isEmpty()) {
      String exception =
          firstSamples.isEmpty() ? "" : " but the first of each thread; record for longer";
      throw new UserError(file + ": the recording has no allocation samples" + exception);
    }
    return new AllocationProfile(
        bytes.entrySet().stream()
            .map(sum -> new Entry(sum.getKey().stack(), sum.getKey().type(), sum.getValue(), false))
            .toList(),
        running);
  }

  /**
   * The first sample of a thread weighs all that it allocated before the recording began
   * (JDK-8307488). A file is not in the order of time, so the earliest so far is held back.
   */
  private static void addUnlessFirst(
      RecordedEvent sample, Map<Long, RecordedEvent> firstSamples, Map<Allocation, Long> bytes) {
    RecordedThread thread = sample.getThread();
    long id = thread == null ? -1 : thread.getId();
    RecordedEvent first = firstSamples.putIfAbsent(id, sample);
    if (first != null) {
      boolean earlier = sample.getStartTime().isBefore(first.getStartTime());
      firstSamples.put(id, earlier ? sample : first);
      add(earlier ? first : sample, "weight", bytes);
    }
  }

  private static void add(RecordedEvent event, String weight, Map<Allocation, Long> bytes) {
    RecordedClass type = event.getClass("objectClass");
    Allocation allocation =
        new Allocation(stack(event), type == null ? "" : sourceName(type.getName()));
    bytes.merge(allocation, event.getLong(weight), Long::sum);
  }

  /** async-profiler also records native frames, which may have no class. */
  private static List<Frame> stack(RecordedEvent event) {
    return Stream.ofNullable(event.getStackTrace())
        .flatMap(trace -> trace.getFrames().stream())
        .filter(frame -> frame.getMethod() != null && frame.getMethod().getType() != null)
        .map(ProfileFile::frame)
        .toList();
  }

  /** A recording names an array by its descriptor. */
  private static String sourceName(String name) {
    String element = name.substring(name.lastIndexOf('[') + 1);
    if (element.equals(name)) {
      return name;
    }
    return (element.endsWith(";")
            ? element.substring(1, element.length() - 1)
            : ClassDesc.ofDescriptor(element).displayName())
        + "[]".repeat(name.length() - element.length());
  }

  private static Frame frame(RecordedFrame frame) {
    RecordedMethod method = frame.getMethod();
    return new Frame(
        new MethodId(
            Objects.toString(method.getType().getName(), ""),
            Objects.toString(method.getName(), ""),
            Objects.toString(method.getDescriptor(), "")),
        frame.getBytecodeIndex(),
        frame.getLineNumber() > 0 ? frame.getLineNumber() : null);
  }
}
