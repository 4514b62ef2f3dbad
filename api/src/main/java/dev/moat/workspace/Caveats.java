package dev.moat.workspace;

import dev.moat.callgraph.UnseenCode;
import dev.moat.callgraph.world.Breaches;
import dev.moat.callgraph.world.ClosedWorld;
import dev.moat.ipo.Engine;
import dev.moat.program.Program;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What users must be told about a program as a whole before they rely on its verdicts. */
public final class Caveats {
  private final Program program;
  private final UnseenCode unseen;
  private final @Nullable ClosedWorld closed;

  Caveats(Engine engine) {
    this.program = engine.program();
    this.unseen = engine.unseen();
    this.closed = unseen.closedWorld();
  }

  /** The classes that make a closed world open again, each with its cause. */
  public List<Map.Entry<String, Breaches.Cause>> reopened() {
    return closed == null
        ? List.of()
        : closed.breaches().causes().entrySet().stream()
            .map(cause -> Map.entry(display(cause.getKey()), cause.getValue()))
            .toList();
  }

  /** Sentences for the report. */
  public List<String> assumptions() {
    List<String> assumptions = new ArrayList<>();
    if (closed != null) {
      assumptions.add(
          switch (closed.breaches().extent()) {
            case PACKAGE ->
                "No code is loaded or generated beyond the inputs, the class path and the JDK.";
            case LIBRARIES ->
                "The types of libraries are treated as open, because "
                    + widestCause(closed.breaches())
                    + ". What only libraries miss does not use the application's classes.";
            case WORLD ->
                "The world is treated as open, because " + widestCause(closed.breaches()) + ".";
          });
    }
    if (unseen.assumptions().trustsFields()) {
      assumptions.add(
          "No field or array in one is written, and no private or package method called, by reflection, but for those that show a sign of it.");
    }
    if (!unseen.assumptions().receivers().isEmpty()) {
      assumptions.add("Calls have only the receivers and targets that the client has given.");
    }
    if (closed != null && !unseen.assumptions().entries().isEmpty()) {
      assumptions.add(
          closed.reachability() != null
              ? "The program starts only at its entry points."
              : "The entry points tell nothing, since they reach unseen code, or reflection that may call any method.");
    }
    SortedMap<String, String> libraries = new TreeMap<>();
    unseen
        .subclassers()
        .forEach(file -> libraries.putIfAbsent(file.entry().archive(), file.name()));
    program
        .absentFrameworks()
        .forEach((name, user) -> libraries.put(name + ", which is used and not given,", user));
    libraries.forEach(
        (library, name) ->
            assumptions.add(
                library
                    + " can subclass at run time ("
                    + display(name)
                    + "), so any class that is not final may be overridden. It redefines no method."));
    tooNew()
        .ifPresent(cause -> assumptions.add("The JDK is the one analysed, though " + cause + "."));
    if (program.cut() != null) {
      assumptions.add("No path that only throws is taken.");
    }
    return List.copyOf(assumptions);
  }

  /** What is probably a mistake in how the program was given, the gravest first. */
  public List<String> warnings() {
    return Stream.of(
            reopening(),
            tooNew().map(cause -> cause + "; name the JDK that runs it with --jdk"),
            missing("the inputs refer", program.missing().fromInputs()),
            missing("the class path refers", program.missing().fromClassPath()))
        .flatMap(Optional::stream)
        .toList();
  }

  private Optional<String> reopening() {
    if (closed == null || !closed.breaches().letCodeIn()) {
      return Optional.empty();
    }
    String what =
        closed.breaches().extent() == Breaches.Extent.WORLD
            ? "the closed world is"
            : "the types of libraries are";
    return Optional.of(what + " treated as open, because " + widestCause(closed.breaches()));
  }

  private static String widestCause(Breaches breaches) {
    List<Map.Entry<String, Breaches.Cause>> all = breaches.widest();
    return display(all.get(0).getKey()) + " " + all.get(0).getValue().text() + andMore(all.size());
  }

  private Optional<String> tooNew() {
    int release = program.jdk().release();
    Comparator<ClassFile> byRelease = Comparator.comparing(file -> file.entry().release());
    return program.ownClasses().stream()
        .filter(file -> file.entry().release() > release)
        .min(byRelease.reversed().thenComparing(ClassFile::name))
        .map(
            file ->
                display(file.name())
                    + " needs Java "
                    + file.entry().release()
                    + " and the analysed JDK is "
                    + release);
  }

  private Optional<String> missing(String whoRefers, SortedMap<String, ClassFile> referrers) {
    return referrers.keySet().stream()
        .findFirst()
        .map(
            name ->
                whoRefers
                    + " to the missing class "
                    + display(name)
                    + andMore(referrers.size())
                    + "; calls into what is missing count as unknown code, but classes that it generates may go unseen, so check "
                    + (program.jdk().reserves(Types.packageOf(name))
                        ? "--jdk and --classpath"
                        : "--classpath"));
  }

  private static String andMore(int count) {
    return count > 1 ? " (and " + (count - 1) + " more)" : "";
  }

  private static String display(String name) {
    return name.endsWith(".jar") || name.endsWith(".war") ? name : name.replace('/', '.');
  }
}
