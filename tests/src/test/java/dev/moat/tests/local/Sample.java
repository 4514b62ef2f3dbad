package dev.moat.tests.local;

import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import sootup.core.interceptor.BodyInterceptor;
import sootup.core.jimple.common.Local;
import sootup.core.jimple.common.stmt.JIdentityStmt;
import sootup.core.jimple.common.stmt.Stmt;
import sootup.core.model.Body;
import sootup.core.model.SourceType;
import sootup.java.bytecode.frontend.inputlocation.JavaClassPathAnalysisInputLocation;
import sootup.java.core.JavaSootMethod;
import sootup.java.core.views.JavaView;

/**
 * One class called {@code A}, compiled and opened, whose lines can be named by a {@code //name}
 * comment.
 */
final class Sample implements AutoCloseable {
  final Moat moat;
  final Path classes;
  private final List<String> lines;

  Sample(Path temp, String source) throws IOException {
    this.lines = source.lines().toList();
    this.classes = Fixtures.compile(temp.resolve("classes"), source);
    this.moat = Fixtures.cold(classes).open();
  }

  MethodId method(String name) {
    return moat.methods().stream()
        .filter(method -> method.name().equals(name))
        .findFirst()
        .orElseThrow();
  }

  /** The body that SootUp builds, whose locals are called {@code l0}, {@code l1} and so on. */
  Body body(String name, BodyInterceptor... interceptors) {
    return sootMethod(name, interceptors).getBody();
  }

  JavaSootMethod sootMethod(String name, BodyInterceptor... interceptors) {
    JavaView view =
        new JavaView(
            new JavaClassPathAnalysisInputLocation(
                classes.toString(), SourceType.Application, List.of(interceptors)));
    return view.getClasses()
        .flatMap(type -> type.getMethodsByName(name).stream())
        .findFirst()
        .orElseThrow();
  }

  /** The name of a line. */
  String mark(int line) {
    String text = line < 1 ? "" : lines.get(line - 1);
    return text.contains("//") ? text.substring(text.indexOf("//") + 2) : text.strip();
  }

  String mark(Stmt statement) {
    return mark(statement.getPositionInfo().getStmtPosition().getFirstLine());
  }

  List<String> marks(List<Stmt> statements) {
    return statements.stream().map(this::mark).distinct().toList();
  }

  /** The first statement of a named line. */
  Stmt statement(Body body, String name) {
    return statements(body, name).get(0);
  }

  List<Stmt> statements(Body body, String name) {
    return body.getStmts().stream()
        .filter(statement -> !(statement instanceof JIdentityStmt) && mark(statement).equals(name))
        .toList();
  }

  static Local local(Body body, String name) {
    return body.getLocals().stream()
        .filter(local -> local.getName().equals(name))
        .findFirst()
        .orElseThrow();
  }

  @Override
  public void close() {
    moat.close();
  }
}
