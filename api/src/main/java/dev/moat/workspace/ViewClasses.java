package dev.moat.workspace;

import dev.moat.program.input.ClassEntry;
import dev.moat.program.input.Input;
import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sootup.core.frontend.SootClassSource;
import sootup.core.inputlocation.AnalysisInputLocation;
import sootup.core.model.SootClass;
import sootup.core.model.SourceType;
import sootup.core.views.View;
import sootup.java.bytecode.frontend.inputlocation.DefaultRuntimeAnalysisInputLocation;
import sootup.java.bytecode.frontend.inputlocation.JrtFileSystemAnalysisInputLocation;
import sootup.java.core.views.JavaView;

/**
 * Finds the class files behind a caller's SootUp view. Its bodies are never analysed, because
 * SootUp may have lost a flow in them.
 */
public final class ViewClasses {
  private static final String NAME = "view";

  private final List<ClassEntry> application = new ArrayList<>();
  private final List<ClassEntry> library = new ArrayList<>();
  private final Set<String> seen = new HashSet<>();

  public ViewClasses(View view) {
    List<AnalysisInputLocation> locations = locationsOf(view);
    if (locations == null) {
      view.getClasses().map(SootClass::getClassSource).forEach(this::add);
      return;
    }
    for (AnalysisInputLocation location : locations) {
      if (!isJdk(location)) {
        try (Stream<? extends SootClassSource> sources = location.getClassSources(view)) {
          sources.forEach(this::add);
        }
      }
    }
  }

  public Input application() {
    return new Input(application, false);
  }

  public Input library() {
    return new Input(library, false);
  }

  /** A view does not tell its locations, and asking it for all classes would convert the JDK. */
  private static @Nullable List<AnalysisInputLocation> locationsOf(View view) {
    try {
      Field field = JavaView.class.getDeclaredField("inputLocations");
      field.setAccessible(true);
      return view.getClass() == JavaView.class
          ? ((List<?>) field.get(view)).stream().map(AnalysisInputLocation.class::cast).toList()
          : null;
    } catch (ReflectiveOperationException e) {
      return null;
    }
  }

  private static boolean isJdk(AnalysisInputLocation location) {
    return location instanceof DefaultRuntimeAnalysisInputLocation
        || location instanceof JrtFileSystemAnalysisInputLocation;
  }

  private void add(SootClassSource source) {
    String path = source.getClassType().getFullyQualifiedName().replace('.', '/') + ".class";
    if (isJdk(source.getAnalysisInputLocation())
        || path.equals("module-info.class")
        || !seen.add(path)) {
      return;
    }
    boolean isLibrary = source.getAnalysisInputLocation().getSourceType() == SourceType.Library;
    (isLibrary ? library : application)
        .add(new ClassEntry(NAME, path, path, bytesOf(source.getSourcePath())));
  }

  /** A class with no class file behind it gets no bytes, and so becomes a listed problem. */
  private static byte[] bytesOf(@Nullable Path file) {
    try {
      return file == null ? new byte[0] : Files.readAllBytes(file);
    } catch (IOException | IllegalStateException e) {
      return new byte[0];
    }
  }
}
