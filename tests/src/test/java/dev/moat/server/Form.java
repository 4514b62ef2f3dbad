package dev.moat.server;

import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;

/** The body of an upload, as curl would send it. */
public final class Form {
  static final String BOUNDARY = "----moat-test-boundary";
  static final String TYPE = "multipart/form-data; boundary=" + BOUNDARY;

  private final ByteArrayOutputStream parts = new ByteArrayOutputStream();

  public static Form input(String name, byte[] content) {
    return new Form().file("input", name, content);
  }

  public Form file(String field, String name, byte[] content) {
    return part(field + "\"; filename=\"" + name.replace("\"", "\\\""), content);
  }

  public Form text(String field, String value) {
    return part(field, utf8(value));
  }

  private Form part(String names, byte[] content) {
    parts.writeBytes(
        utf8(
            "--"
                + BOUNDARY
                + "\r\nContent-Disposition: form-data; name=\""
                + names
                + "\"\r\n\r\n"));
    parts.writeBytes(content);
    parts.writeBytes(utf8("\r\n"));
    return this;
  }

  byte[] bytes() {
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    body.writeBytes(parts.toByteArray());
    body.writeBytes(utf8("--" + BOUNDARY + "--\r\n"));
    return body.toByteArray();
  }

  static byte[] utf8(String text) {
    return text.getBytes(StandardCharsets.UTF_8);
  }
}
