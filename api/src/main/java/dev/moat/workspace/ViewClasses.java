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
import sootup.core.cache.ClassCache;
import sootup.core.frontend.SootClassSource;
import sootup.core.inputlocation.AnalysisInputLocation;
import sootup.core.model.SootClass;
import sootup.core.model.SourceType;
import sootup.core.views.View;
import sootup.java.bytecode.frontend.inputlocation.DefaultRuntimeAnalysisInputLocation;
import sootup.java.bytecode.frontend.inputlocation.JrtFileSystemAnalysisInputLocation;
import sootup.java.core.views.JavaView;
import sootup.java.core.views.MutableJavaView;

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
    boolean mutable = view.getClass() == MutableJavaView.class;
    // Once a view has listed its classes it holds them all, but for those that were removed.
    if ((view.getClass() != JavaView.class && !mutable)
        || (mutable && Boolean.TRUE.equals(field(view, "isFullyResolved")))
        || !(field(view, "inputLocations") instanceof List<?> all)) {
      view.getClasses().map(SootClass::getClassSource).forEach(this::add);
      return;
    }
    if (mutable && field(view, "cache") instanceof ClassCache added) {
      added.getClasses().map(SootClass::getClassSource).forEach(this::add);
    }
    List<AnalysisInputLocation> locations =
        all.stream().map(AnalysisInputLocation.class::cast).toList();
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
  private static @Nullable Object field(View view, String name) {
    try {
      Field field = JavaView.class.getDeclaredField(name);
      field.setAccessible(true);
      return field.get(view);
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
