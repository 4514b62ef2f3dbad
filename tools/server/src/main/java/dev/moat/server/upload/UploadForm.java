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
import java.util.concurrent.Semaphore;
import org.eclipse.jetty.http.MultiPart;
import org.jspecify.annotations.Nullable;

/** The form that starts a job: its fields, and what they must hold. */
public final class UploadForm {
  private static final int MAX_WORD_BYTES = 64;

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
    List<Received> files = new ArrayList<>();
    for (Field field : FormParts.read(body, boundary, limits.uploadBytes(), scratch)) {
      if (field.name().equals("world")) {
        world = world(field);
      } else {
        files.add(new Received(part(field), field));
      }
    }
    if (files.stream().noneMatch(file -> file.part().role() == Role.INPUT)) {
      throw new RefusedRequest(Reason.BAD_REQUEST, "the form has no file called input");
    }
    files.sort(
        Comparator.comparing((Received file) -> file.part().role())
            .thenComparing(file -> file.part().role() == Role.INPUT ? file.part().name() : ""));
    check(files, scratch);
    List<Upload.Part> parts = files.stream().map(Received::part).toList();
    Hasher digest = Hashing.sha256().newHasher().putBytes(Json.write(List.of(world, parts)));
    for (Received file : files) {
      digest.putBytes(file.field().hash().asBytes());
    }
    Upload upload = new Upload(digest.hash().toString(), world, parts);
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
                        "the fields are input, classpath, sources and world, not '"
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

  private static World world(Field field) throws IOException {
    String word;
    try (InputStream in = Files.newInputStream(field.file())) {
      word = new String(in.readNBytes(MAX_WORD_BYTES), StandardCharsets.UTF_8).strip();
    }
    Files.delete(field.file());
    return Arrays.stream(World.values())
        .filter(world -> world.name().equalsIgnoreCase(word))
        .findFirst()
        .orElseThrow(
            () ->
                new RefusedRequest(
                    Reason.BAD_REQUEST, "world is open or closed, not '" + word + "'"));
  }
}
