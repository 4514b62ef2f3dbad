package dev.moat.program;

import com.google.common.collect.MoreCollectors;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Member;
import dev.moat.program.flow.Flow;
import dev.moat.program.input.ClassEntry;
import dev.moat.program.input.Input;
import dev.moat.program.input.Jdk;
import dev.moat.program.lower.Lowering;
import dev.moat.program.symbol.MethodRef;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import javax.tools.DiagnosticCollector;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;

/**
 * A program that is compiled in memory from one Java source. Methods are named as {@code A.run}.
 */
public record SourceProgram(Program program) {
  private static final Jdk JDK = Jdk.running();
  private static final List<String> OPTIONS = List.of("-proc:none", "-classpath", "");

  public static SourceProgram compile(String source) {
    List<ClassEntry> classes =
        javac(source).entrySet().stream()
            .map(
                file ->
                    new ClassEntry(
                        "test", file.getKey(), file.getKey(), file.getValue().toByteArray()))
            .toList();
    Sources sources = new Sources(List.of(new Input(classes, false)), List.of(), JDK);
    return new SourceProgram(new Program(sources));
  }

  /** The only method of a name. */
  public Member member(String name) {
    int dot = name.lastIndexOf('.');
    return program.find(name.substring(0, dot)).methods().stream()
        .filter(member -> member.ref().name().equals(name.substring(dot + 1)))
        .collect(MoreCollectors.onlyElement());
  }

  public MethodRef method(String name) {
    return member(name).ref();
  }

  public Code code(String name) {
    MethodRef method = method(name);
    return program.find(method.owner()).code(method);
  }

  public Flow flow(String name) {
    return Lowering.lower(code(name));
  }

  private static Map<String, ByteArrayOutputStream> javac(String source) {
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    DiagnosticCollector<JavaFileObject> errors = new DiagnosticCollector<>();
    try (MemoryOutput output =
        new MemoryOutput(compiler.getStandardFileManager(null, null, null))) {
      List<SourceText> sources = List.of(new SourceText(source));
      if (!compiler.getTask(null, output, errors, OPTIONS, null, sources).call()) {
        throw new IllegalArgumentException(errors.getDiagnostics().toString());
      }
      return output.files;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static final class SourceText extends SimpleJavaFileObject {
    private final String text;

    SourceText(String text) {
      super(URI.create("memory:///Source.java"), Kind.SOURCE);
      this.text = text;
    }

    @Override
    public CharSequence getCharContent(boolean ignoreEncodingErrors) {
      return text;
    }

    /** The one source may declare several public classes. */
    @Override
    public boolean isNameCompatible(String simpleName, Kind kind) {
      return kind == Kind.SOURCE && !simpleName.endsWith("-info");
    }
  }

  private static final class MemoryOutput extends ForwardingJavaFileManager<JavaFileManager> {
    final Map<String, ByteArrayOutputStream> files = new TreeMap<>();

    MemoryOutput(JavaFileManager standard) {
      super(standard);
    }

    @Override
    public JavaFileObject getJavaFileForOutput(
        Location location, String className, JavaFileObject.Kind kind, FileObject sibling) {
      String path = className.replace('.', '/') + kind.extension;
      return new SimpleJavaFileObject(URI.create("memory:///" + path), kind) {
        @Override
        public OutputStream openOutputStream() {
          return files.computeIfAbsent(path, key -> new ByteArrayOutputStream());
        }
      };
    }
  }
}
