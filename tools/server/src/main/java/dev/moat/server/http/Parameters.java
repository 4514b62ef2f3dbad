package dev.moat.server.http;

import com.google.common.primitives.Ints;
import dev.moat.server.query.Page;
import dev.moat.server.store.RefusedRequest;
import io.javalin.http.Context;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.eclipse.jetty.util.Fields;
import org.eclipse.jetty.util.UrlEncoded;

/** The query of a request. A misspelt filter would silently match everything, so it is refused. */
final class Parameters {
  static final int MAX_WAIT_SECONDS = 60;

  private final Fields fields = new Fields(true);

  Parameters(Context request, List<String> known) {
    String query = request.queryString();
    try {
      if (query != null) {
        UrlEncoded.decodeUtf8To(query, 0, query.length(), fields);
      }
    } catch (IllegalArgumentException malformed) {
      throw refusal("the query is not percent-encoded UTF-8");
    }
    for (String name : fields.getNames()) {
      if (!known.contains(name)) {
        throw refusal("'" + name + "' is not among the parameters of this route: " + known);
      }
    }
  }

  /**
   * Every value that a parameter is given.
   *
   * @param choices the values that are allowed; empty if all are
   */
  List<String> values(String name, List<String> choices) {
    List<String> values = fields.getValuesOrEmpty(name);
    for (String value : values) {
      if (!choices.isEmpty() && !choices.contains(value)) {
        throw refusal(name + " is one of " + choices + ", not '" + value + "'");
      }
    }
    return values;
  }

  /** Every value of a parameter that takes numbers, each spelt as a report spells it. */
  List<String> numbers(String name) {
    List<String> numbers = new ArrayList<>();
    for (String value : fields.getValuesOrEmpty(name)) {
      Integer number = Ints.tryParse(value);
      if (number == null) {
        throw refusal(name + " is a whole number, not '" + value + "'");
      }
      numbers.add(number.toString());
    }
    return numbers;
  }

  boolean has(String name) {
    return fields.get(name) != null;
  }

  Page.Window window(int defaultLimit, int maxLimit) {
    return new Page.Window(
        number("start", 0, 0, Integer.MAX_VALUE), number("limit", defaultLimit, 1, maxLimit));
  }

  Duration patience() {
    return Duration.ofSeconds(number("wait", 0, 0, MAX_WAIT_SECONDS));
  }

  private int number(String name, int absent, int least, int most) {
    List<String> values = fields.getValuesOrEmpty(name);
    if (values.isEmpty()) {
      return absent;
    }
    Integer number = values.size() == 1 ? Ints.tryParse(values.get(0)) : null;
    if (number == null || number < least || number > most) {
      throw refusal(name + " is one whole number from " + least + " to " + most);
    }
    return number;
  }

  private static RefusedRequest refusal(String message) {
    return new RefusedRequest(RefusedRequest.Reason.BAD_REQUEST, message);
  }
}
