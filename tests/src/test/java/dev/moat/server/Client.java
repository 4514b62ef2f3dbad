package dev.moat.server;

import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A client of a service that the test has started. Every reply must fit the OpenAPI document. */
public final class Client {
  private static final HttpClient HTTP =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .proxy(HttpClient.Builder.NO_PROXY)
          .build();

  private final URI service;
  private final Map<String, String> headers;

  public Client(URI service) {
    this(service, Map.of());
  }

  private Client(URI service, Map<String, String> headers) {
    this.service = service;
    this.headers = headers;
  }

  /** A client that also sends a header. */
  public Client with(String name, String value) {
    Map<String, String> more = new HashMap<>(headers);
    more.put(name, value);
    return new Client(service, more);
  }

  public static String encode(String value) {
    return URLEncoder.encode(value, StandardCharsets.UTF_8);
  }

  public Reply get(String target) throws IOException {
    return send("GET", target);
  }

  public Reply send(String method, String target) throws IOException {
    return send(method, target, BodyPublishers.noBody());
  }

  Reply send(String method, String target, BodyPublisher body) throws IOException {
    URI uri = service.resolve(target);
    assertEquals(service.getAuthority(), uri.getAuthority());
    HttpRequest.Builder request = HttpRequest.newBuilder(uri).method(method, body);
    headers.forEach(request::header);
    try {
      HttpResponse<String> response =
          HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString());
      Reply reply = new Reply(response.statusCode(), response.headers(), response.body());
      OpenApi.check(method, uri.getRawPath(), reply);
      return reply;
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  public Reply upload(Form form) throws IOException {
    return upload(BodyPublishers.ofByteArray(form.bytes()));
  }

  Reply upload(BodyPublisher body) throws IOException {
    return with("Content-Type", Form.TYPE).send("POST", "/jobs", body);
  }

  /** Uploads, and gives the path of the job. */
  public String submit(Form form) throws IOException {
    Reply reply = upload(form);
    assertEquals("/jobs/" + reply.json().get("id").asText(), reply.header("Location"));
    return reply.header("Location");
  }

  /** Waits for a job to finish, which it must do in a state. */
  public JsonNode await(String job, String state) throws IOException {
    JsonNode view;
    do {
      view = get(job + "?wait=60").json();
    } while (view.get("finished").isNull());
    assertEquals(state, view.get("state").asText(), view.toString());
    return view;
  }

  /** Uploads, and gives the path of the job once it is done. */
  public String analyse(Form form) throws IOException {
    String job = submit(form);
    await(job, "done");
    return job;
  }

  /** The items of all pages. The target must have a query. */
  public List<JsonNode> all(String target) throws IOException {
    List<JsonNode> items = new ArrayList<>();
    JsonNode page = null;
    while (page == null || !page.get("next").isNull()) {
      page = get(target + "&start=" + (page == null ? 0 : page.get("next").asInt())).json();
      page.get("items").forEach(items::add);
    }
    assertEquals(page.get("total").asInt(), items.size());
    return items;
  }

  /** Sends the head of a request as it is, where the JDK's client would mend it. */
  Reply raw(String... lines) throws IOException {
    try (Socket socket = new Socket(service.getHost(), service.getPort())) {
      socket
          .getOutputStream()
          .write(Form.utf8(String.join("\r\n", lines) + "\r\nConnection: close\r\n\r\n"));
      String[] parts =
          new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8)
              .split("\r\n\r\n", 2);
      List<String> head = parts[0].lines().toList();
      Map<String, List<String>> fields = new HashMap<>();
      for (String line : head.subList(1, head.size())) {
        String[] field = line.split(": ", 2);
        fields.put(field[0], List.of(field[1]));
      }
      int status = Integer.parseInt(head.get(0).split(" ", -1)[1]);
      return new Reply(status, HttpHeaders.of(fields, (name, value) -> true), parts[1]);
    }
  }
}
