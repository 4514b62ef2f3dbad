package dev.moat.bench.peers;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * What one tool says of the object and array sites of a jar, which are the sites that both tools
 * judge. A site is named {@code CLASS#NAME(DESCRIPTOR)@OFFSET}.
 */
record PeerVerdicts(SortedMap<String, String> bySite) {
  /** Moat's word and OPAL's two for an object that does not outlive the call that makes it. */
  private static final Set<String> PROOFS = Set.of("frame", "NoEscape", "EscapeInCallee");

  private static final Set<String> KINDS = Set.of("object", "array");

  /** Reads a JSON report. */
  static PeerVerdicts ofMoat(Path report) throws IOException {
    SortedMap<String, String> scopes = new TreeMap<>();
    try (JsonParser json = new JsonFactory().createParser(report.toFile())) {
      json.nextToken();
      while (json.nextToken() == JsonToken.FIELD_NAME && !json.currentName().equals("sites")) {
        json.nextToken();
        json.skipChildren();
      }
      json.nextToken();
      while (json.nextToken() == JsonToken.START_OBJECT) {
        Map<String, String> site = fields(json);
        if (KINDS.contains(site.get("kind"))) {
          String method = site.get("class") + "#" + site.get("method") + site.get("descriptor");
          scopes.put(method + "@" + site.get("offset"), site.get("scope"));
        }
      }
    }
    return new PeerVerdicts(scopes);
  }

  private static Map<String, String> fields(JsonParser json) throws IOException {
    Map<String, String> fields = new HashMap<>();
    while (json.nextToken() == JsonToken.FIELD_NAME) {
      String name = json.currentName();
      json.nextToken();
      fields.put(name, json.getText());
      json.skipChildren();
    }
    return fields;
  }

  /** Reads what {@code OpalSites} wrote. */
  static PeerVerdicts ofOpal(Path file) throws IOException {
    SortedMap<String, String> states = new TreeMap<>();
    for (String line : Files.readAllLines(file)) {
      int tab = line.lastIndexOf('\t');
      states.put(line.substring(0, tab), line.substring(tab + 1));
    }
    return new PeerVerdicts(states);
  }

  boolean proves(String site) {
    return PROOFS.contains(bySite.getOrDefault(site, ""));
  }

  List<String> proven() {
    return bySite.keySet().stream().filter(this::proves).toList();
  }
}
