package dev.moat.server.upload;

import com.google.common.hash.HashCode;
import com.google.common.hash.Hashing;
import com.google.common.io.MoreFiles;
import dev.moat.server.store.Limits;
import dev.moat.server.store.RefusedRequest;
import dev.moat.server.store.RefusedRequest.Reason;
import dev.moat.server.store.Scratch;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.MultiPart;
import org.eclipse.jetty.io.Content;
import org.jspecify.annotations.Nullable;

/**
 * Streams the parts of a form into numbered files. The servlet API would hold a part that has no
 * file name in memory, and would not say which limit was passed.
 */
final class FormParts extends MultiPart.AbstractPartsListener {
  static final int MAX_PARTS = 1000;
  private static final int MAX_HEADER_BYTES = 2048;
  private static final int CHUNK_BYTES = 64 << 10;

  /** One part, with the names that its header gives. */
  record Field(String name, @Nullable String fileName, Path file) {
    HashCode hash() throws IOException {
      return MoreFiles.asByteSource(file).hash(Hashing.sha256());
    }
  }

  private interface Step {
    void run() throws IOException;
  }

  private final Scratch scratch;
  private final List<Field> fields = new ArrayList<>();
  private @Nullable FileChannel current;
  private @Nullable IOException cannotWrite;
  private @Nullable RefusedRequest refusal;
  private boolean complete;

  private FormParts(Scratch scratch) {
    this.scratch = scratch;
  }

  static List<Field> read(InputStream body, String boundary, long maxBytes, Scratch scratch)
      throws IOException {
    FormParts parts = new FormParts(scratch);
    try {
      parts.parse(body, boundary, maxBytes);
      return parts.fields;
    } finally {
      parts.closeCurrent();
    }
  }

  static RefusedRequest tooLarge(long maxBytes) {
    return new RefusedRequest(
        Reason.TOO_LARGE, "the upload is larger than the limit of " + Limits.describe(maxBytes));
  }

  private void parse(InputStream body, String boundary, long maxBytes) throws IOException {
    MultiPart.Parser parser = new MultiPart.Parser(boundary, this);
    parser.setPartHeadersMaxLength(MAX_HEADER_BYTES);
    parser.setMaxParts(MAX_PARTS + 1);
    long total = 0;
    for (boolean last = false; !last; ) {
      byte[] chunk = next(body);
      total += chunk.length;
      if (total > maxBytes) {
        throw tooLarge(maxBytes);
      }
      last = chunk.length < CHUNK_BYTES;
      parser.parse(Content.Chunk.from(ByteBuffer.wrap(chunk), last));
      // The parser swallows what its listener throws.
      if (cannotWrite != null) {
        throw cannotWrite;
      }
      if (refusal != null) {
        throw refusal;
      }
    }
    if (!complete) {
      throw new RefusedRequest(Reason.BAD_REQUEST, "the form ends before its last boundary");
    }
  }

  private static byte[] next(InputStream body) {
    try {
      return body.readNBytes(CHUNK_BYTES);
    } catch (IOException e) {
      throw new RefusedRequest(Reason.BAD_REQUEST, "the upload broke off");
    }
  }

  @Override
  public void onPartBegin() {
    if (fields.size() == MAX_PARTS) {
      refuse(Reason.TOO_LARGE, "the form has more than the limit of " + MAX_PARTS + " parts");
    }
    attempt(
        () ->
            current =
                FileChannel.open(
                    nextFile(), StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE));
  }

  @Override
  public void onPartContent(Content.Chunk chunk) {
    ByteBuffer bytes = chunk.getByteBuffer().slice();
    attempt(
        () -> {
          while (current != null && bytes.hasRemaining()) {
            current.write(bytes);
          }
        });
  }

  @Override
  public void onPart(@Nullable String name, @Nullable String fileName, HttpFields headers) {
    attempt(this::closeCurrent);
    fields.add(new Field(Objects.toString(name, ""), fileName, nextFile()));
  }

  @Override
  public void onComplete() {
    complete = true;
  }

  @Override
  public void onFailure(Throwable failure) {
    refuse(Reason.BAD_REQUEST, "the form is malformed: " + failure.getMessage());
  }

  private Path nextFile() {
    return scratch.file("part-" + fields.size());
  }

  private void refuse(Reason reason, String message) {
    if (refusal == null) {
      refusal = new RefusedRequest(reason, message);
    }
  }

  private void attempt(Step step) {
    try {
      if (cannotWrite == null && refusal == null) {
        step.run();
      }
    } catch (IOException e) {
      cannotWrite = e;
    }
  }

  private void closeCurrent() throws IOException {
    if (current != null) {
      current.close();
    }
  }
}
