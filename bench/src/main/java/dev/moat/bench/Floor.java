package dev.moat.bench;

import java.io.IOException;
import java.net.URI;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import sootup.core.model.SootMethod;
import sootup.core.model.SourceType;
import sootup.java.bytecode.frontend.inputlocation.JrtFileSystemAnalysisInputLocation;
import sootup.java.core.JavaIdentifierFactory;
import sootup.java.core.JavaSootClass;
import sootup.java.core.views.JavaView;

/** Has SootUp build every body of a JDK module on one thread, and does nothing else. */
public final class Floor {
  private Floor() {}

  public static void main(String[] arguments) throws IOException {
    JavaView view =
        new JavaView(new JrtFileSystemAnalysisInputLocation(SourceType.Application, List.of()));
    Path module = FileSystems.getFileSystem(URI.create("jrt:/")).getPath("/modules", arguments[0]);
    int bodies = 0;
    try (Stream<Path> files = Files.walk(module)) {
      for (Path file :
          files
              .filter(
                  path -> path.toString().endsWith(".class") && !path.endsWith("module-info.class"))
              .toList()) {
        String name =
            module.relativize(file).toString().replaceFirst("\\.class$", "").replace('/', '.');
        JavaSootClass type =
            view.getClass(JavaIdentifierFactory.getInstance().getClassType(name)).orElseThrow();
        for (SootMethod method : type.getMethods()) {
          // This is the body that getBody() would build, but the method does not keep it.
          if (method.isConcrete()
              && method.getBodySource().resolveBody(method.getModifiers()).getLocalCount() >= 0) {
            bodies++;
          }
        }
      }
    }
    System.out.println(bodies + " bodies");
  }
}
