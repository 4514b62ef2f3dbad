package dev.moat.server.http;

import com.google.common.hash.HashCode;
import com.google.common.hash.HashFunction;
import com.google.common.hash.Hashing;
import dev.moat.report.files.UserError;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;

/** The secret that clients must show. Only keyed hashes are compared, in constant time. */
public final class AccessToken {
  private static final int MIN_LENGTH = 16;
  private static final int MAX_LENGTH = 1024;

  private final HashFunction keyed;
  private final byte[] expected;

  /**
   * Takes a token without the white space around it.
   *
   * @param source what errors call it
   * @throws UserError if it is easy to guess, or would not fit in a header
   */
  public AccessToken(String source, String text) {
    String secret = text.strip();
    if (secret.length() < MIN_LENGTH
        || secret.length() > MAX_LENGTH
        || !secret.chars().allMatch(letter -> letter > ' ' && letter <= '~')) {
      throw new UserError(
          source + ": a token is one word of " + MIN_LENGTH + " to 1,024 ASCII characters");
    }
    keyed = Hashing.hmacSha256(secret.getBytes(StandardCharsets.US_ASCII));
    expected = hash("token " + secret).asBytes();
  }

  boolean matches(String offered) {
    return MessageDigest.isEqual(expected, hash("token " + offered).asBytes());
  }

  /**
   * What opens the HTML report of one job, and nothing else. A browser cannot send a header with a
   * link, and the token itself must stay out of its history.
   */
  String keyFor(String job) {
    return hash("report " + job).toString();
  }

  boolean opens(String job, String key) {
    return MessageDigest.isEqual(
        keyFor(job).getBytes(StandardCharsets.UTF_8), key.getBytes(StandardCharsets.UTF_8));
  }

  private HashCode hash(String text) {
    return keyed.hashString(text, StandardCharsets.UTF_8);
  }
}
