package dev.moat.lsp;

import dev.moat.lsp.notes.Buffer;
import dev.moat.lsp.project.SourceIndex;
import dev.moat.lsp.text.Language;
import dev.moat.lsp.text.SourceText;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** The source files that are open in the editor. Thread-safe. */
final class Buffers {
  private final Map<String, Buffer> byUri = new TreeMap<>();

  /** Empty for what is no local file, such as an untitled buffer or a class inside a jar. */
  static Optional<Path> path(String uri) {
    try {
      // Some clients leave these unescaped.
      URI parsed = new URI(uri.replace(" ", "%20").replace("[", "%5B").replace("]", "%5D"));
      return "file".equalsIgnoreCase(parsed.getScheme())
          ? Optional.of(Path.of(URI.create(parsed.toASCIIString())))
          : Optional.empty();
    } catch (URISyntaxException | IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  synchronized void put(String uri, String text) {
    Optional<Path> file = path(uri);
    file.flatMap(Language::of)
        .map(language -> new Buffer(uri, file.get(), new SourceText(text, language)))
        .ifPresent(buffer -> byUri.put(uri, buffer));
  }

  synchronized void remove(String uri) {
    byUri.remove(uri);
  }

  synchronized Optional<Buffer> get(String uri) {
    return Optional.ofNullable(byUri.get(uri));
  }

  /** All of them as they are now, by the identity of their files. */
  synchronized Map<Path, Buffer> snapshot() {
    Map<Path, Buffer> byFile = new TreeMap<>();
    byUri.values().forEach(buffer -> byFile.put(SourceIndex.identity(buffer.file()), buffer));
    return byFile;
  }
}
