package dev.moat.bench.service;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Requests to the service; any error ends the benchmark. This is the JDK's lightest client, since
 * whatever the client spends on every request would pull each ratio towards 1.
 */
record ServiceClient(URI service) {
  private static final String BOUNDARY = "moat-benchmark-boundary";

  byte[] get(String target) throws IOException {
    return read(open("GET", target));
  }

  void delete(String job) throws IOException {
    read(open("DELETE", job));
  }

  /** Uploads a jar, and gives the path of its job once that is done. */
  String analyse(String name, byte[] jar) throws IOException {
    HttpURLConnection request = open("POST", "/jobs");
    request.setRequestProperty("Content-Type", "multipart/form-data; boundary=" + BOUNDARY);
    request.setDoOutput(true);
    try (OutputStream out = request.getOutputStream()) {
      String header = "Content-Disposition: form-data; name=\"input\"; filename=\"" + name + "\"";
      out.write(("--" + BOUNDARY + "\r\n" + header + "\r\n\r\n").getBytes(UTF_8));
      out.write(jar);
      out.write(("\r\n--" + BOUNDARY + "--\r\n").getBytes(UTF_8));
    }
    String job = "/jobs/" + field(read(request), "id");
    while (true) {
      String state = field(get(job + "?wait=60"), "state");
      if (state.equals("done")) {
        return job;
      }
      if (!state.equals("queued") && !state.equals("running")) {
        throw new IOException(new String(get(job), UTF_8));
      }
    }
  }

  /** The first word or number of that name in a response. */
  static String field(byte[] json, String name) throws IOException {
    Matcher value =
        Pattern.compile('"' + name + "\":\"?([\\w-]+)").matcher(new String(json, UTF_8));
    if (!value.find()) {
      throw new IOException("the response has no " + name);
    }
    return value.group(1);
  }

  private HttpURLConnection open(String method, String target) throws IOException {
    HttpURLConnection request =
        (HttpURLConnection) service.resolve(target).toURL().openConnection(Proxy.NO_PROXY);
    request.setRequestMethod(method);
    return request;
  }

  private static byte[] read(HttpURLConnection request) throws IOException {
    try (InputStream in = request.getInputStream()) {
      long length = request.getContentLengthLong();
      if (length < 0) {
        return in.readAllBytes();
      }
      byte[] body = new byte[Math.toIntExact(length)];
      if (in.readNBytes(body, 0, body.length) < body.length) {
        throw new IOException(request.getURL() + " broke off");
      }
      return body;
    }
  }
}
