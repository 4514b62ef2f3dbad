package dev.moat.server.query;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;

/**
 * A stretch of a list.
 *
 * @param total the length of the whole list
 * @param items each already in JSON
 */
public record Page(int total, int start, List<ByteBuffer> items) {
  /** The stretch that a client asks for. */
  public record Window(int start, int limit) {}

  /** Copies the items into their envelope, one to a line as in the report. */
  public byte[] toJson() {
    int end = start + items.size();
    String next = end < total ? Integer.toString(end) : "null";
    byte[] head =
        ("{\"total\":" + total + ",\"start\":" + start + ",\"next\":" + next + ",\"items\":[")
            .getBytes(StandardCharsets.US_ASCII);
    byte[] tail = {']', '}', '\n'};
    int separators = Math.max(0, 2 * items.size() - 1);
    int length = items.stream().mapToInt(ByteBuffer::remaining).sum();
    ByteBuffer json =
        ByteBuffer.allocate(head.length + length + separators + tail.length).put(head);
    for (ByteBuffer item : items) {
      if (json.position() > head.length) {
        json.put((byte) ',');
      }
      json.put((byte) '\n').put(item);
    }
    return json.put(tail).array();
  }
}
