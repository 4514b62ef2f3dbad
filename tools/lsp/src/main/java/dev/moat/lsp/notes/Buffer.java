package dev.moat.lsp.notes;

import dev.moat.lsp.text.SourceText;
import java.nio.file.Path;

/** One version of a file that is open in the editor. */
public record Buffer(String uri, Path file, SourceText text) {}
