import java.io.IOException;
import java.net.JarURLConnection;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import org.eclipse.jdt.internal.compiler.ClassFile;
import org.eclipse.jdt.internal.compiler.CompilationResult;
import org.eclipse.jdt.internal.compiler.Compiler;
import org.eclipse.jdt.internal.compiler.DefaultErrorHandlingPolicies;
import org.eclipse.jdt.internal.compiler.batch.CompilationUnit;
import org.eclipse.jdt.internal.compiler.batch.FileSystem;
import org.eclipse.jdt.internal.compiler.impl.CompilerOptions;
import org.eclipse.jdt.internal.compiler.problem.DefaultProblemFactory;

/** The Eclipse compiler compiles the sources of Commons CLI, and a sample of Java 17. */
public final class Driver {
  private static final String SAMPLE =
      """
      import java.util.*;
      import java.util.stream.*;
      sealed interface Shape permits Circle, Square {}
      record Circle(double radius) implements Shape {}
      record Square(int side) implements Shape {}
      enum Size { SMALL, LARGE }
      class Sample {
        static Map<Size, List<String>> group(List<? extends Shape> shapes) throws Exception {
          try (var reader = new java.io.StringReader("")) {
            return shapes.stream().collect(Collectors.groupingBy(
                shape -> shape instanceof Square square && square.side() > 2 ? Size.LARGE : Size.SMALL,
                Collectors.mapping(Object::toString, Collectors.toList())));
          }
        }
        static String name(Size size) {
          return switch (size) { case SMALL -> "s" + size; case LARGE -> { yield "l"; } };
        }
      }
      """;

  public static void main(String[] arguments) throws IOException {
    System.out.println(run(Integer.parseInt(arguments[0])));
  }

  public static long run(int scale) throws IOException {
    List<CompilationUnit> units = units();
    long sum = 0;
    for (int round = 0; round < scale; round++) {
      for (CompilationResult result : compile(units)) {
        if (result.hasErrors()) {
          throw new IllegalStateException(Arrays.toString(result.getErrors()));
        }
        for (ClassFile file : result.getClassFiles()) {
          sum += Arrays.hashCode(file.getBytes());
        }
      }
    }
    return sum;
  }

  private static List<CompilationResult> compile(List<CompilationUnit> units) {
    CompilerOptions options =
        new CompilerOptions(
            Map.of(
                CompilerOptions.OPTION_Source, "17",
                CompilerOptions.OPTION_Compliance, "17",
                CompilerOptions.OPTION_TargetPlatform, "17",
                CompilerOptions.OPTION_DocCommentSupport, CompilerOptions.ENABLED));
    String[] jdk = {System.getProperty("java.home") + "/lib/jrt-fs.jar"};
    FileSystem environment = new FileSystem(jdk, null, "UTF-8");
    List<CompilationResult> results = new ArrayList<>();
    new Compiler(
            environment,
            DefaultErrorHandlingPolicies.proceedWithAllProblems(),
            options,
            results::add,
            new DefaultProblemFactory(Locale.ROOT))
        .compile(units.toArray(CompilationUnit[]::new));
    return results;
  }

  private static List<CompilationUnit> units() throws IOException {
    List<CompilationUnit> units = new ArrayList<>();
    units.add(new CompilationUnit(SAMPLE.toCharArray(), "Sample.java", "UTF-8"));
    JarURLConnection sources =
        (JarURLConnection)
            Driver.class.getResource("/org/apache/commons/cli/Option.java").openConnection();
    JarFile jar = sources.getJarFile();
    for (JarEntry entry : Collections.list(jar.entries())) {
      if (entry.getName().endsWith(".java")) {
        String text = new String(jar.getInputStream(entry).readAllBytes(), StandardCharsets.UTF_8);
        units.add(new CompilationUnit(text.toCharArray(), entry.getName(), "UTF-8"));
      }
    }
    return units;
  }
}
