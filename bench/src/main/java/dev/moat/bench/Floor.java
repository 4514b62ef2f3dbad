package dev.moat.bench;

import java.io.IOException;
import java.net.URI;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import sootup.core.model.SourceType;
import sootup.java.bytecode.frontend.conversion.AsmMethodSource;
import sootup.java.bytecode.frontend.inputlocation.JavaClassPathAnalysisInputLocation;
import sootup.java.bytecode.frontend.inputlocation.JrtFileSystemAnalysisInputLocation;
import sootup.java.core.JavaIdentifierFactory;
import sootup.java.core.JavaSootClass;
import sootup.java.core.JavaSootMethod;
import sootup.java.core.views.JavaView;

/**
 * Has SootUp build bodies on one thread, and does nothing else. It takes a module of the JDK, or a
 * jar and a file that lists methods of the jar and the JDK as {@code CLASS#NAME(DESCRIPTOR)}.
 */
public final class Floor {
  private Floor() {}

  public static void main(String[] arguments) throws IOException {
    int bodies =
        arguments.length == 1
            ? ofModule(arguments[0])
            : ofList(arguments[0], Path.of(arguments[1]));
    System.out.println(bodies + " bodies");
  }

  private static int ofModule(String name) throws IOException {
    Path module = FileSystems.getFileSystem(URI.create("jrt:/")).getPath("/modules", name);
    try (Stream<Path> files = Files.walk(module)) {
      List<String> classes =
          files
              .map(file -> module.relativize(file).toString())
              .filter(file -> file.endsWith(".class") && !file.equals("module-info.class"))
              .map(file -> file.replaceFirst("\\.class$", "").replace('/', '.'))
              .toList();
      return build(new JavaView(jdk()), classes, method -> true);
    }
  }

  private static int ofList(String jar, Path list) throws IOException {
    List<String> methods = Files.readAllLines(list);
    Set<String> wanted = Set.copyOf(methods);
    return build(
        new JavaView(
            List.of(
                new JavaClassPathAnalysisInputLocation(jar, SourceType.Application, List.of()),
                jdk())),
        methods.stream()
            .map(method -> method.substring(0, method.indexOf('#')))
            .distinct()
            .toList(),
        method -> wanted.contains(nameOf(method)));
  }

  private static JrtFileSystemAnalysisInputLocation jdk() {
    return new JrtFileSystemAnalysisInputLocation(SourceType.Application, List.of());
  }

  private static String nameOf(JavaSootMethod method) {
    AsmMethodSource source = (AsmMethodSource) method.getBodySource();
    return method.getDeclaringClassType().getFullyQualifiedName() + "#" + source.name + source.desc;
  }

  /** A class that SootUp cannot find, such as one that Moat spins for a lambda, is left out. */
  private static int build(JavaView view, List<String> classes, Predicate<JavaSootMethod> wanted)
      throws IOException {
    int bodies = 0;
    for (String name : classes) {
      for (JavaSootMethod method :
          view.getClass(JavaIdentifierFactory.getInstance().getClassType(name))
              .map(JavaSootClass::getMethods)
              .orElse(Set.of())) {
        // This is the body that getBody() would build, but the method does not keep it.
        if (method.isConcrete()
            && wanted.test(method)
            && method.getBodySource().resolveBody(method.getModifiers()).getLocalCount() >= 0) {
          bodies++;
        }
      }
    }
    return bodies;
  }
}
