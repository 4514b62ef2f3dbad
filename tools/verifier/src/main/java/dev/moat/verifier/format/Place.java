package dev.moat.verifier.format;

import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.util.Comparator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An instruction by its bytecode offset, or with the offset -1 a whole method. */
public record Place(String className, String method, String descriptor, int offset)
    implements Comparable<Place> {
  private static final int WHOLE = -1;
  private static final Pattern TEXT =
      Pattern.compile("([^#]+)#([^(]+)(\\(.*)@(-?\\d{1,5})", Pattern.DOTALL);
  private static final Comparator<Place> ORDER =
      Comparator.comparing(Place::className)
          .thenComparing(Place::method)
          .thenComparing(Place::descriptor)
          .thenComparingInt(Place::offset);

  public static Place ofMethod(String className, String method, String descriptor) {
    return new Place(className, method, descriptor, WHOLE);
  }

  static Place of(Fields record) {
    return new Place(
        record.text("class"),
        record.text("method"),
        record.text("descriptor"),
        record.has("offset") ? (int) record.number("offset") : WHOLE);
  }

  static Place originOf(Fields capture) {
    Matcher parts = TEXT.matcher(capture.text("origin"));
    if (!parts.matches()) {
      throw new BadFileException(capture.file(), "not an instruction: " + capture.text("origin"));
    }
    return new Place(
        parts.group(1), parts.group(2), parts.group(3), Integer.parseInt(parts.group(4)));
  }

  public Place wholeMethod() {
    return ofMethod(className, method, descriptor);
  }

  void write(JsonGenerator json) throws IOException {
    json.writeStringField("class", className);
    json.writeStringField("method", method);
    json.writeStringField("descriptor", descriptor);
    json.writeNumberField("offset", offset);
  }

  @Override
  public int compareTo(Place other) {
    return ORDER.compare(this, other);
  }

  /** Such as {@code a.B#run(I)V@12}. */
  @Override
  public String toString() {
    return className + "#" + method + descriptor + (offset == WHOLE ? "" : "@" + offset);
  }
}
