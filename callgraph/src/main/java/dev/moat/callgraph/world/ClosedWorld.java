package dev.moat.callgraph.world;

import dev.moat.program.Program;
import dev.moat.program.symbol.MethodRef;
import java.util.Collection;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A program that is said to be all the code there is, and how far that can be believed. A class
 * that is missing, or code that defines classes, is a {@linkplain Breaches breach}. It counts only
 * if its code may run, and reopens only the types that it can touch. Thread-safe.
 */
public final class ClosedWorld {
  /** The starts of the names of the JDK's types that call, or fill, what they are told by name. */
  public static final String WORKS_BY_NAME =
      "java/(beans|rmi)/|java/security/SignedObject"
          + "|javax/(crypto/SealedObject|management/|naming/|rmi/|script/|sql/rowset/|swing/|xml/(bind|transform|ws)/)"
          + "|(com/)?sun/|jdk/(dynalink|internal|jfr)/";

  /** The same for {@code owner#name}, but for raw memory and its cleaners, which take no names. */
  public static final String CALLS_BY_NAME =
      "(?!(sun|jdk/internal)/misc/Unsafe#|sun/nio/ch/DirectBuffer#|(sun/misc|jdk/internal/ref)/Cleaner#)("
          + WORKS_BY_NAME
          + ")";

  private final Program program;
  private final Supplier<Optional<Reachability>> reachability;
  private final Supplier<Breaches> breaches;

  public ClosedWorld(Program program, Collection<MethodRef> entries) {
    this.program = program;
    this.reachability =
        program
            .memos()
            .once(
                () ->
                    entries.isEmpty()
                        ? Optional.empty()
                        : Reachability.from(program, new TreeSet<>(entries)));
    this.breaches =
        program
            .memos()
            .fact(
                "breaches from " + entries.size() + " entries",
                this::findBreaches,
                Breaches::toString);
  }

  /** Null without entry points, or if what they reach may run anything. */
  public @Nullable Reachability reachability() {
    return reachability.get().orElse(null);
  }

  public Breaches breaches() {
    return breaches.get();
  }

  /** Whether it is reopened as far as before the code of a class was edited. */
  public boolean isAsBefore() {
    return program.unknownClasses().isEmpty() || breaches().equals(findBreaches());
  }

  private Breaches findBreaches() {
    return Breaches.in(program, reachability() == null);
  }
}
