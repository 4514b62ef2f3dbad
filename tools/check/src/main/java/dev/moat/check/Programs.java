package dev.moat.check;

import dev.moat.api.Moat;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A program, and the one that is left of it when paths that only throw are exempt. */
final class Programs implements AutoCloseable {
  private final Moat whole;
  private @Nullable Moat trimmed;

  Programs(Moat whole) {
    this.whole = whole;
  }

  Moat whole() {
    return whole;
  }

  private Moat withoutThrowingPaths() {
    if (trimmed == null) {
      trimmed = whole.withoutThrowingPaths();
    }
    return trimmed;
  }

  /** What a search finds. Where the real program is clean, the other is not asked. */
  List<Violation> search(boolean throwingPaths, Function<Moat, List<Violation>> search) {
    List<Violation> found = search.apply(whole);
    return found.isEmpty() || throwingPaths ? found : search.apply(withoutThrowingPaths());
  }

  @Override
  public void close() {
    if (trimmed != null) {
      trimmed.close();
    }
  }
}
