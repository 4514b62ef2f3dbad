package dev.moat.api;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toSet;

import dev.moat.callgraph.GivenReceivers;
import dev.moat.ipo.reuse.ResultCache;
import dev.moat.ipo.reuse.WorkCounter;
import dev.moat.program.Sources;
import dev.moat.program.edit.JimpleNames;
import dev.moat.program.input.Input;
import dev.moat.program.input.InputException;
import dev.moat.program.input.Jdk;
import dev.moat.program.input.SearchPath;
import dev.moat.program.symbol.MethodRef;
import dev.moat.summaries.model.ModelException;
import dev.moat.summaries.model.Models;
import dev.moat.workspace.Settings;
import dev.moat.workspace.ViewClasses;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import sootup.callgraph.CallGraph;
import sootup.core.views.View;

/** Describes a program and how to analyse it. Not thread-safe. */
public final class MoatBuilder {
  private final Set<String> inputs = new LinkedHashSet<>();
  private final Set<List<String>> classPath = new LinkedHashSet<>();
  private final List<View> views = new ArrayList<>();
  private final List<Models.Source> models = new ArrayList<>();
  private @Nullable SummaryProvider provider;
  private BiConsumer<MethodId, String> listener = (method, reason) -> {};
  private @Nullable Path cacheDirectory = MoatCache.defaultDirectory();
  private @Nullable MoatCache sharedCache;
  private @Nullable Path jdkHome;
  private boolean followsManifests = true;
  private final Set<String> entries = new TreeSet<>();
  private final Map<MethodRef, Map<Integer, Set<String>>> receivers = new HashMap<>();
  private Map<MethodRef, Set<MethodRef>> callees = Map.of();
  private boolean trustsFields;
  private World world = World.OPEN;
  private int threads = Runtime.getRuntime().availableProcessors();

  MoatBuilder() {}

  /** Adds a jar, war, jmod, class file or class directory to report on. */
  public MoatBuilder input(Path path) {
    return input(path.toString());
  }

  /** Adds a path, or {@code jrt:/MODULE} for a module of the JDK, to report on. */
  public MoatBuilder input(String input) {
    inputs.add(input);
    return this;
  }

  /**
   * Adds a jar or directory that is read but not reported. The first to hold a class supplies it.
   */
  public MoatBuilder classPath(Path path) {
    return classPathInAnyOrder(List.of(path));
  }

  /**
   * Adds entries of the class path among which the JVM has no fixed order, as for the jars of
   * {@code lib/*}. A class that two of them hold with different bytes is unknown code.
   */
  public MoatBuilder classPathInAnyOrder(List<Path> paths) {
    classPath.add(paths.stream().map(Path::toString).sorted().toList());
    return this;
  }

  /**
   * Sets whether what the {@code Class-Path} of a jar's manifest names is read, as the JVM would.
   * It is by default. Turn it off for jars from strangers, since it may name any file.
   */
  public MoatBuilder followManifests(boolean follow) {
    this.followsManifests = follow;
    return this;
  }

  /**
   * Adds the class files behind a SootUp view: its libraries to the class path, and the rest as
   * inputs. The view's own JDK is ignored in favour of {@link #jdk}.
   */
  public MoatBuilder view(View view) {
    views.add(view);
    return this;
  }

  /** Sets the JDK that the program will run on. The default is the running one. */
  public MoatBuilder jdk(Path home) {
    this.jdkHome = home;
    return this;
  }

  /** Sets what is assumed about unseen code. The default is {@link World#OPEN}. */
  public MoatBuilder world(World world) {
    this.world = world;
    return this;
  }

  /**
   * Says where the program starts, in a closed world: {@code a.B#run}, or {@code a.B} for its
   * {@code main}. Only code that may be reached from the entry points then brings classes to a
   * call.
   */
  public MoatBuilder entry(String method) {
    entries.add(method);
    return this;
  }

  /**
   * Sets whether reflection is taken to write no field, but for those that show a sign of it. What
   * would rest on a {@link Condition.OfField} then holds without it. It is not by default.
   */
  public MoatBuilder trustFields(boolean trust) {
    this.trustsFields = trust;
    return this;
  }

  /**
   * Says that the receiver of the virtual call at an offset is always null or of exactly one of
   * some classes, such as {@code a.B$C}. <strong>Moat believes it</strong>, until the program is
   * edited.
   *
   * @throws IllegalArgumentException if there are no classes
   */
  public MoatBuilder receivers(MethodId caller, int offset, Collection<String> classes) {
    if (classes.isEmpty()) {
      throw new IllegalArgumentException("no receiver class is given for " + caller + "@" + offset);
    }
    Map<Integer, Set<String>> calls = new HashMap<>(receivers.getOrDefault(caller.ref(), Map.of()));
    calls.put(offset, classes.stream().map(name -> name.replace('.', '/')).collect(toSet()));
    receivers.put(caller.ref(), calls);
    return this;
  }

  /**
   * Says that a virtual call for which a SootUp call graph has edges runs only their targets, or a
   * lambda. <strong>Moat believes it</strong>, until the program is edited, so the graph must hold
   * what reflection and the JDK bring to a call.
   */
  public MoatBuilder callGraph(CallGraph graph) {
    this.callees =
        graph.getCalls().stream()
            .collect(
                groupingBy(
                    call -> JimpleNames.method(call.sourceMethodSignature()),
                    mapping(call -> JimpleNames.method(call.targetMethodSignature()), toSet())));
    return this;
  }

  /** Sets how many threads a whole-program report uses. The default is one for each processor. */
  public MoatBuilder threads(int threads) {
    if (threads < 1) {
      throw new IllegalArgumentException(
          "the number of threads must be at least 1, not " + threads);
    }
    this.threads = threads;
    return this;
  }

  /**
   * Adds the text of a model file. Of two models for one method, the later wins.
   *
   * @param name what errors call the text
   */
  public MoatBuilder models(String name, String text) {
    models.add(new Models.Source(name, withoutMark(text)));
    return this;
  }

  /** Clients decode their own text, and {@code Files.readString} leaves a byte-order mark in. */
  private static String withoutMark(String text) {
    return text.startsWith("\uFEFF") ? text.substring(1) : text;
  }

  /** Sets a source of the client's own summaries, which win over models and code. */
  public MoatBuilder summaries(SummaryProvider provider) {
    this.provider = provider;
    return this;
  }

  /**
   * Keeps the cache in a directory. The default is {@link MoatCache#defaultDirectory}. Trouble with
   * it is logged through {@link System.Logger}.
   */
  public MoatBuilder cache(Path directory) {
    this.cacheDirectory = directory;
    this.sharedCache = null;
    return this;
  }

  /** Uses a cache that is already open. Closing the program leaves it open. */
  public MoatBuilder cache(MoatCache cache) {
    this.cacheDirectory = null;
    this.sharedCache = cache;
    return this;
  }

  /** Uses no cache, on disk or in memory. */
  public MoatBuilder noCache() {
    this.cacheDirectory = null;
    this.sharedCache = null;
    return this;
  }

  /** Sets who is told, from any thread, of each method that is solved afresh, and why it was. */
  public MoatBuilder onAnalysis(BiConsumer<MethodId, String> listener) {
    this.listener = listener;
    return this;
  }

  /**
   * Reads the inputs. The files may change or go once this returns.
   *
   * @throws MoatException if an input or the JDK cannot be opened, or a model, an entry point or a
   *     given receiver does not fit the program
   */
  public Moat open() {
    MoatCache cache = sharedCache;
    if (cacheDirectory != null) {
      Consumer<String> log =
          warning ->
              System.getLogger(Moat.class.getName()).log(System.Logger.Level.WARNING, warning);
      cache = MoatCache.open(cacheDirectory, MoatCache.DEFAULT_MAX_BYTES, log);
    }
    if (sharedCache != null) {
      sharedCache.entries().reopenIfDeleted();
    }
    try {
      if (!entries.isEmpty() && world != World.CLOSED) {
        throw new InputException(
            "entry point " + entries.iterator().next(), "it needs a closed world");
      }
      Settings settings = settings(cache);
      Jdk jdk = jdkHome == null ? Jdk.running() : Jdk.at(jdkHome);
      SearchPath path = new SearchPath(inputs, classPath, jdk, followsManifests);
      OpenProgram program =
          new OpenProgram(
              withViews(path, jdk), settings, cache, cacheDirectory != null, path.warnings());
      if (!models.isEmpty() || !entries.isEmpty() || !receivers.isEmpty()) {
        // These must fit the classes, which are otherwise parsed on demand.
        program.workspace.analysis();
      }
      return new Moat(program);
    } catch (RuntimeException e) {
      if (cache != null && cacheDirectory != null) {
        cache.close();
      }
      throw e instanceof InputException || e instanceof ModelException ? new MoatException(e) : e;
    }
  }

  private Settings settings(@Nullable MoatCache cache) {
    SummaryProvider hook = provider;
    BiConsumer<MethodId, String> told = listener;
    return new Settings(
        threads,
        new Models(
            models,
            hook == null
                ? null
                : method -> hook.summaryOf(MethodId.of(method)).map(MoatBuilder::withoutMark)),
        models.stream().map(Models.Source::text).toList(),
        hook != null,
        new Settings.Claims(
            world == World.CLOSED,
            trustsFields,
            List.copyOf(entries),
            new GivenReceivers(Map.copyOf(receivers), callees)),
        Settings.Purpose.REPORT,
        new ResultCache(
            cache == null ? null : cache.entries(),
            new WorkCounter((method, reason) -> told.accept(MethodId.of(method), reason))));
  }

  private Sources withViews(SearchPath path, Jdk jdk) {
    List<Input> reported = new ArrayList<>(path.inputs());
    List<Input> libraries = new ArrayList<>(path.classPath());
    for (View view : views) {
      ViewClasses classes = new ViewClasses(view);
      reported.add(classes.application());
      libraries.add(classes.library());
    }
    return new Sources(reported, libraries, jdk);
  }
}
