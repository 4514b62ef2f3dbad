package dev.moat.report.html;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import dev.moat.report.files.TextFile;
import java.util.Base64;
import java.util.List;
import java.util.stream.Collectors;

/**
 * The template, styles and scripts of the page, and a policy that lets nothing else load or run.
 */
record Assets(String template, String style, String script) {
  private static final List<String> STYLES =
      List.of("theme", "frame", "overview", "sites", "detail", "graph", "source", "hot");

  /** They share one scope, and the last starts the page. */
  private static final List<String> SCRIPTS =
      List.of(
          "dom",
          "format",
          "report",
          "explanations",
          "advice",
          "state",
          "search",
          "query",
          "cards",
          "captures",
          "overview",
          "filters",
          "list",
          "layout",
          "graph",
          "syntax",
          "source",
          "link",
          "verdict",
          "trace",
          "detail",
          "hot",
          "theme",
          "keys",
          "main");

  static Assets load() {
    return new Assets(read("page.mustache"), join(STYLES, ".css"), join(SCRIPTS, ".js"));
  }

  String policy() {
    return String.join(
        "; ",
        "default-src 'none'",
        "script-src " + hash(script),
        "style-src " + hash(style),
        "img-src data:",
        "base-uri 'none'",
        "form-action 'none'",
        "require-trusted-types-for 'script'");
  }

  private static String join(List<String> names, String extension) {
    return names.stream().map(name -> read(name + extension)).collect(Collectors.joining("\n"));
  }

  /** A browser hashes the text after it has dropped the carriage returns of a Windows checkout. */
  private static String read(String name) {
    return TextFile.resource(Assets.class, name).replace("\r\n", "\n");
  }

  private static String hash(String text) {
    byte[] digest = Hashing.sha256().hashString(text, UTF_8).asBytes();
    return "'sha256-" + Base64.getEncoder().encodeToString(digest) + "'";
  }
}
