package dev.moat.tests.bodies;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import sootup.core.inputlocation.AnalysisInputLocation;
import sootup.core.model.SourceType;
import sootup.core.views.View;
import sootup.interceptors.StaticSingleAssignmentFormer;
import sootup.java.bytecode.frontend.inputlocation.DefaultRuntimeAnalysisInputLocation;
import sootup.java.bytecode.frontend.inputlocation.JavaClassPathAnalysisInputLocation;
import sootup.java.core.JavaSootClassSource;
import sootup.java.core.views.JavaView;

/** The interceptors with which clients build bodies. */
enum SootUpSetup {
  DEFAULT,
  NONE,
  SSA;

  JavaView view(Path classes, boolean withJdk) {
    String path = classes.toString();
    List<AnalysisInputLocation> locations = new ArrayList<>();
    locations.add(
        switch (this) {
          case DEFAULT -> new JavaClassPathAnalysisInputLocation(path);
          case NONE ->
              new JavaClassPathAnalysisInputLocation(path, SourceType.Application, List.of());
          case SSA ->
              new JavaClassPathAnalysisInputLocation(
                  path, SourceType.Application, List.of(new StaticSingleAssignmentFormer()));
        });
    if (withJdk) {
      locations.add(
          Boolean.getBoolean("moat.full")
              ? new DefaultRuntimeAnalysisInputLocation()
              : new CorePackages());
    }
    return new JavaView(locations);
  }

  /**
   * The JDK, which finds any class but lists only those of a few packages. To assign types, SootUp
   * converts every class that is listed, and the whole JDK is too much for a quick test.
   */
  private static final class CorePackages extends DefaultRuntimeAnalysisInputLocation {
    @Override
    public Stream<JavaSootClassSource> getClassSources(View view) {
      return Stream.of("java.lang", "java.util", "java.io")
          .flatMap(CorePackages::classesOf)
          .flatMap(
              name -> getClassSource(view.getIdentifierFactory().getClassType(name), view).stream())
          .map(JavaSootClassSource.class::cast);
    }

    private static Stream<String> classesOf(String name) {
      Path directory = Path.of(URI.create("jrt:/java.base/" + name.replace('.', '/')));
      try (Stream<Path> files = Files.list(directory)) {
        return files
            .map(file -> file.getFileName().toString())
            .filter(file -> file.matches("\\w+\\.class"))
            .map(file -> name + "." + file.replace(".class", ""))
            .sorted()
            .toList()
            .stream();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
