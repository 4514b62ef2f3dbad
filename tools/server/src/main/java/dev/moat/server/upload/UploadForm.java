package dev.moat.server.upload;

import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import dev.moat.api.World;
import dev.moat.server.store.Json;
import dev.moat.server.store.Limits;
import dev.moat.server.store.RefusedRequest;
import dev.moat.server.store.RefusedRequest.Reason;
import dev.moat.server.store.Scratch;
import dev.moat.server.store.Upload;
import dev.moat.server.store.Upload.Role;
import dev.moat.server.upload.FormParts.Field;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.concurrent.Semaphore;
import org.eclipse.jetty.http.MultiPart;
import org.jspecify.annotations.Nullable;

/** The form that starts a job: its fields, and what they must hold. */
public final class UploadForm {
  private static final int MAX_WORD_BYTES = 64;
  private static final int MAX_ENTRY_BYTES = 1024;

  private final Limits limits;
  private final World defaultWorld;

  /** The directory of an open archive lies in the heap. */
  private final Semaphore checking = new Semaphore(2, true);

  private record Received(Upload.Part part, Field field) {}

  public UploadForm(Limits limits, World defaultWorld) {
    this.limits = limits;
    this.defaultWorld = defaultWorld;
  }

  /**
   * Refuses what the headers alone rule out.
   *
   * @param length negative if it is not declared
   * @return the boundary between the parts
   */
  public String boundary(@Nullable String contentType, long length) {
    if (length > limits.uploadBytes()) {
      throw FormParts.tooLarge(limits.uploadBytes());
    }
    String boundary =
        contentType != null
                && contentType.toLowerCase(Locale.ROOT).startsWith("multipart/form-data")
            ? MultiPart.extractBoundary(contentType)
            : null;
    if (boundary == null || boundary.isEmpty()) {
      throw new RefusedRequest(
          Reason.NOT_MULTIPART, "send multipart/form-data, as with curl -F input=@app.jar");
    }
    return boundary;
  }

  /** Reads and checks a form. Its files are left in the scratch directory. */
  public Upload read(InputStream body, String boundary, Scratch scratch) throws IOException {
    World world = defaultWorld;
    boolean trustsFields = false;
    SortedSet<String> entries = new TreeSet<>();
    List<Received> files = new ArrayList<>();
    for (Field field : FormParts.read(body, boundary, limits.uploadBytes(), scratch)) {
      switch (field.name()) {
        case "world" -> world = world(field);
        case "trust" -> trustsFields = trustsFields(field);
        case "entry" -> entries.add(text(field, MAX_ENTRY_BYTES));
        default -> files.add(new Received(part(field), field));
      }
    }
    if (!entries.isEmpty() && world != World.CLOSED) {
      throw new RefusedRequest(Reason.BAD_REQUEST, "an entry needs a closed world");
    }
    if (files.stream().noneMatch(file -> file.part().role() == Role.INPUT)) {
      throw new RefusedRequest(Reason.BAD_REQUEST, "the form has no file called input");
    }
    files.sort(
        Comparator.comparing((Received file) -> file.part().role())
            .thenComparing(file -> file.part().role() == Role.INPUT ? file.part().name() : ""));
    check(files, scratch);
    List<Upload.Part> parts = files.stream().map(Received::part).toList();
    Hasher digest =
        Hashing.sha256()
            .newHasher()
            .putBytes(Json.write(List.of(world, trustsFields, entries, parts)));
    for (Received file : files) {
      digest.putBytes(file.field().hash().asBytes());
    }
    Upload upload =
        new Upload(digest.hash().toString(), world, trustsFields, List.copyOf(entries), parts);
    for (int index = 0; index < files.size(); index++) {
      Files.move(files.get(index).field().file(), upload.file(scratch.directory(), index));
    }
    return upload;
  }

  private void check(List<Received> files, Scratch scratch) throws IOException {
    checking.acquireUninterruptibly();
    try {
      ArchiveCheck check = new ArchiveCheck(limits, scratch);
      for (Received file : files) {
        check.add(file.part(), file.field().file());
      }
    } finally {
      checking.release();
    }
  }

  private static Upload.Part part(Field field) throws IOException {
    Role role =
        Arrays.stream(Role.values())
            .filter(candidate -> candidate.label().equals(field.name()))
            .findFirst()
            .orElseThrow(
                () ->
                    new RefusedRequest(
                        Reason.BAD_REQUEST,
                        "the fields are input, classpath, sources, world, trust and entry, not '"
                            + field.name()
                            + "'"));
    String name = field.fileName();
    if (name == null || name.isEmpty()) {
      throw new RefusedRequest(
          Reason.BAD_REQUEST,
          role.label() + " must be an uploaded file with a name; the service reads no paths");
    }
    return new Upload.Part(role, name, Files.size(field.file()));
  }

  private static String text(Field field, int maxBytes) throws IOException {
    if (Files.size(field.file()) > maxBytes) {
      throw new RefusedRequest(
          Reason.BAD_REQUEST, field.name() + " is longer than " + maxBytes + " bytes");
    }
    String text = new String(Files.readAllBytes(field.file()), StandardCharsets.UTF_8).strip();
    Files.delete(field.file());
    return text;
  }

  private static boolean trustsFields(Field field) throws IOException {
    String word = text(field, MAX_WORD_BYTES);
    if (!word.equalsIgnoreCase("fields")) {
      throw new RefusedRequest(Reason.BAD_REQUEST, "trust can only be fields, not '" + word + "'");
    }
    return true;
  }

  private static World world(Field field) throws IOException {
    String word = text(field, MAX_WORD_BYTES);
    return Arrays.stream(World.values())
        .filter(world -> world.name().equalsIgnoreCase(word))
        .findFirst()
        .orElseThrow(
            () ->
                new RefusedRequest(
                    Reason.BAD_REQUEST, "world is open or closed, not '" + word + "'"));
  }
}
