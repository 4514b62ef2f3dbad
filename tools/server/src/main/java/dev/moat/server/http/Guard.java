package dev.moat.server.http;

import com.google.common.net.HostAndPort;
import com.google.common.net.InetAddresses;
import dev.moat.server.store.RefusedRequest;
import dev.moat.server.store.RefusedRequest.Reason;
import io.javalin.http.Context;
import io.javalin.http.HandlerType;
import java.util.Collection;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Decides who is answered. Loopback alone does not keep web pages out: one may post a form to it,
 * which {@code Origin} gives away, or point its own name at it, which {@code Host} does.
 */
public final class Guard {
  private static final String BEARER = "Bearer ";
  private static final Pattern REPORT = Pattern.compile("/jobs/([^/]+)/report\\.html");

  private final boolean loopback;
  private final Set<String> names;
  private final @Nullable AccessToken token;

  /**
   * Makes the guard of a service.
   *
   * @param names what the service may be called, besides {@code localhost} and addresses
   */
  public Guard(boolean loopback, Collection<String> names, @Nullable AccessToken token) {
    this.loopback = loopback;
    this.names =
        names.stream().map(name -> name.toLowerCase(Locale.ROOT)).collect(Collectors.toSet());
    this.token = token;
  }

  void check(Context request) {
    String host = request.header("Host");
    if (host == null || !isOwn(host)) {
      throw new RefusedRequest(
          Reason.FORBIDDEN, "the Host '" + host + "' is not this service; see --allow-host");
    }
    String origin = request.header("Origin");
    if (origin != null
        && !origin.equalsIgnoreCase("http://" + host)
        && !origin.equalsIgnoreCase("https://" + host)) {
      throw new RefusedRequest(Reason.FORBIDDEN, "the Origin '" + origin + "' is not this service");
    }
    if (token != null && !hasToken(request, token) && !hasKey(request, token)) {
      throw new RefusedRequest(
          Reason.UNAUTHORIZED, "send the token as 'Authorization: Bearer TOKEN'");
    }
  }

  /** The link that opens the HTML report of a job in a browser. */
  String reportLink(String job) {
    return "/jobs/" + job + "/report.html" + (token == null ? "" : "?key=" + token.keyFor(job));
  }

  /** The port is free, since a tunnel or a container may change it. No name is looked up. */
  private boolean isOwn(String authority) {
    String host;
    try {
      host = HostAndPort.fromString(authority).getHost().toLowerCase(Locale.ROOT);
    } catch (IllegalArgumentException malformed) {
      return false;
    }
    if (host.equals("localhost") || names.contains(host)) {
      return true;
    }
    return !host.contains("%")
        && InetAddresses.isInetAddress(host)
        && (!loopback || InetAddresses.forString(host).isLoopbackAddress());
  }

  private static boolean hasToken(Context request, AccessToken token) {
    String header = request.header("Authorization");
    return header != null
        && header.regionMatches(true, 0, BEARER, 0, BEARER.length())
        && token.matches(header.substring(BEARER.length()).strip());
  }

  private static boolean hasKey(Context request, AccessToken token) {
    Matcher report = REPORT.matcher(request.path());
    String key = request.queryParam("key");
    return request.method().equals(HandlerType.GET)
        && report.matches()
        && key != null
        && token.opens(report.group(1), key);
  }
}
