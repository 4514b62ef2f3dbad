package dev.moat.api;

import dev.moat.ipo.Engine;
import dev.moat.program.Program;
import dev.moat.program.Sources;
import dev.moat.program.input.Input;
import dev.moat.program.input.InputException;
import dev.moat.program.input.InputReader;
import dev.moat.program.input.Jdk;
import dev.moat.summaries.model.Models;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import sootup.core.views.View;

/** Describes a program and how to analyse it. Not thread-safe. */
public final class MoatBuilder {
  private final Set<String> inputs = new LinkedHashSet<>();
  private final Set<String> classPath = new LinkedHashSet<>();
  private final List<View> views = new ArrayList<>();
  private @Nullable Path jdkHome;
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
    classPath.add(path.toString());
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
   * Reads the inputs. The files may change or go once this returns.
   *
   * @throws MoatException if an input or the JDK cannot be opened
   */
  public Moat open() {
    try {
      return new Moat(
          new Engine(new Program(read()), world == World.CLOSED, Models.jdk()), world, threads);
    } catch (InputException e) {
      throw new MoatException(e);
    }
  }

  private Sources read() {
    Jdk jdk = jdkHome == null ? Jdk.running() : Jdk.at(jdkHome);
    List<Input> reported = new ArrayList<>();
    List<Input> libraries = new ArrayList<>();
    inputs.forEach(input -> reported.add(InputReader.read(input, jdk)));
    classPath.forEach(entry -> libraries.add(InputReader.read(entry, jdk)));
    for (View view : views) {
      ViewClasses classes = new ViewClasses(view);
      reported.add(classes.application());
      libraries.add(classes.library());
    }
    return new Sources(reported, libraries, jdk);
  }
}
