package dev.moat.lsp.text;

import java.nio.file.Path;
import java.util.Optional;

/** The languages whose source files get answers. */
public enum Language {
  JAVA,
  KOTLIN,
  SCALA;

  /** The language that a file's name tells. */
  public static Optional<Language> of(Path file) {
    String name = file.toString();
    return switch (name.substring(Math.max(0, name.lastIndexOf('.')))) {
      case ".java" -> Optional.of(JAVA);
      case ".kt" -> Optional.of(KOTLIN);
      case ".scala" -> Optional.of(SCALA);
      default -> Optional.empty();
    };
  }
}
