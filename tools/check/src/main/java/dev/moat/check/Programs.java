package dev.moat.check;

import dev.moat.api.Moat;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A program, and the one that is left of it when paths that only throw are exempt. */
final class Programs implements AutoCloseable {
  private final Moat whole;
  private @Nullable Moat excused;

  Programs(Moat whole) {
    this.whole = whole;
  }

  Moat whole() {
    return whole;
  }

  /** The program in which a rule must hold. */
  Moat of(boolean throwingPaths) {
    if (throwingPaths) {
      return whole;
    }
    if (excused == null) {
      excused = whole.withoutThrowingPaths();
    }
    return excused;
  }

  /** What a search finds. Where the real program is clean, the other is not asked. */
  List<Violation> search(boolean throwingPaths, Function<Moat, List<Violation>> search) {
    List<Violation> found = search.apply(whole);
    return found.isEmpty() || throwingPaths ? found : search.apply(of(false));
  }

  @Override
  public void close() {
    if (excused != null) {
      excused.close();
    }
  }
}
