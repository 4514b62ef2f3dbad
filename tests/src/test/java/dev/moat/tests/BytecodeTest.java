package dev.moat.tests;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.api.Position;
import dev.moat.api.Report;
import dev.moat.api.Route;
import dev.moat.api.Scope;
import dev.moat.api.SiteVerdict;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.objectweb.asm.ConstantDynamic;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Code that javac does not write. */
class BytecodeTest {
  private static final String OBJECT = "java/lang/Object";
  private static final String OBJECT_TYPE = "Ljava/lang/Object;";
  private static final String LOOKUP = "(Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;";

  @TempDir Path temp;

  @Test
  void aHandlerThatNormalFlowAlsoReaches() throws IOException {
    assertScopes(
        List.of(Scope.GLOBAL),
        code -> {
          Label start = new Label();
          Label handler = new Label();
          code.visitTryCatchBlock(start, handler, handler, null);
          code.visitLabel(start);
          Fixtures.newObject(code, "java/lang/Error");
          code.visitLabel(handler);
          keep(code);
        });
  }

  @Test
  void aSubroutineThatKeepsWhatOnlyOneCallerPasses() throws IOException {
    assertScopes(
        List.of(Scope.GLOBAL, Scope.FRAME),
        code -> {
          Label subroutine = new Label();
          code.visitJumpInsn(Opcodes.JSR, subroutine);
          Fixtures.newObject(code, OBJECT);
          code.visitVarInsn(Opcodes.ASTORE, 0);
          code.visitJumpInsn(Opcodes.JSR, subroutine);
          code.visitInsn(Opcodes.RETURN);
          code.visitLabel(subroutine);
          code.visitVarInsn(Opcodes.ASTORE, 1);
          Fixtures.newObject(code, OBJECT);
          code.visitInsn(Opcodes.POP);
          code.visitVarInsn(Opcodes.ALOAD, 0);
          code.visitFieldInsn(Opcodes.PUTSTATIC, "A", "kept", OBJECT_TYPE);
          code.visitVarInsn(Opcodes.RET, 1);
        });
  }

  @Test
  void aCallWhoseResultIsNeverPopped() throws IOException {
    assertEscapesInto(
        "Missing",
        code -> {
          Fixtures.newObject(code, OBJECT);
          code.visitMethodInsn(
              Opcodes.INVOKESTATIC, "Missing", "keep", "(" + OBJECT_TYPE + ")I", false);
          code.visitInsn(Opcodes.RETURN);
        });
  }

  @Test
  void aStoreThatComesLongAfterItsValue() throws IOException {
    assertScopes(
        List.of(Scope.GLOBAL, Scope.FRAME),
        code -> {
          Fixtures.newObject(code, OBJECT);
          code.visitVarInsn(Opcodes.ASTORE, 0);
          code.visitInsn(Opcodes.ICONST_1);
          code.visitTypeInsn(Opcodes.ANEWARRAY, OBJECT);
          code.visitVarInsn(Opcodes.ALOAD, 0);
          code.visitFieldInsn(Opcodes.PUTSTATIC, "A", "kept", OBJECT_TYPE);
          code.visitVarInsn(Opcodes.ASTORE, 0);
          code.visitInsn(Opcodes.RETURN);
        });
  }

  @Test
  void deadCodeIsListed() throws IOException {
    assertScopes(
        List.of(Scope.FRAME),
        code -> {
          code.visitInsn(Opcodes.RETURN);
          Fixtures.newObject(code, OBJECT);
          keep(code);
        });
  }

  @Test
  void aDynamicConstantIsShared() throws IOException {
    Handle bootstrap =
        new Handle(
            Opcodes.H_INVOKESTATIC,
            "A",
            "make",
            LOOKUP + "Ljava/lang/Class;)" + OBJECT_TYPE,
            false);
    assertScopes(
        List.of(Scope.GLOBAL),
        code -> {
          code.visitLdcInsn(new ConstantDynamic("probes", "[" + OBJECT_TYPE, bootstrap));
          code.visitInsn(Opcodes.ICONST_0);
          Fixtures.newObject(code, OBJECT);
          code.visitInsn(Opcodes.AASTORE);
          code.visitInsn(Opcodes.RETURN);
        });
  }

  @Test
  void concatenationItselfCallsToString() throws IOException {
    Fixtures.compile(
        temp.resolve("classes"),
        "class Showy { static Object k; public String toString() { k = this; return \"\"; } }");
    for (String type : List.of("Showy", OBJECT)) {
      assertScopes(
          List.of(type.equals(OBJECT) ? Scope.FRAME : Scope.GLOBAL, Scope.FRAME),
          code -> {
            Fixtures.newObject(code, type);
            invokeDynamic(code, "java/lang/invoke/StringConcatFactory");
          });
    }
  }

  @Test
  void anUnknownBootstrapMethodKeepsItsArguments() throws IOException {
    assertEscapesInto(
        "some.Linker",
        code -> {
          Fixtures.newObject(code, OBJECT);
          invokeDynamic(code, "some/Linker");
        });
  }

  @Test
  void invalidCodeIsAProblem() throws IOException {
    Report report =
        analyse(
            code -> {
              Fixtures.newObject(code, OBJECT);
              code.visitInsn(Opcodes.POP);
            });
    assertEquals(List.of(Scope.GLOBAL), Fixtures.scopes(report, "run"));
    assertTrue(report.problems().get(0).message().contains("bytecode is invalid"));
  }

  @Test
  void aMethodOf64Kilobytes() throws IOException {
    int sites = 8_000;
    List<Scope> expected = new ArrayList<>(Collections.nCopies(sites - 1, Scope.FRAME));
    expected.add(Scope.GLOBAL);
    assertScopes(
        expected,
        code -> {
          for (int i = 0; i < sites; i++) {
            Fixtures.newObject(code, OBJECT);
            code.visitVarInsn(Opcodes.ASTORE, 0);
          }
          code.visitVarInsn(Opcodes.ALOAD, 0);
          keep(code);
        });
  }

  @Test
  void obfuscatedNamesAndNoDebugInformation() throws IOException {
    String name = "int/ if\u001b<b>\"'";
    Consumer<MethodVisitor> code =
        method -> {
          Fixtures.newObject(method, OBJECT);
          method.visitInsn(Opcodes.RETURN);
        };
    Path jar =
        Files.write(
            temp.resolve("odd.jar"),
            Fixtures.zip(Map.of("odd.class", Fixtures.assemble(name, OBJECT, code))));
    SiteVerdict site = Fixtures.report(Fixtures.cold(jar)).methods().get(0).sites().get(0);
    assertEquals(
        new Position(
            new MethodId(name.replace('/', '.'), "run", "(" + OBJECT_TYPE + ")V"), 0, null, null),
        site.position());
    assertEquals(Scope.FRAME, site.scope());
  }

  @Test
  void aCallChain50000Deep() throws IOException {
    int depth = 50_000;
    Map<String, byte[]> entries = new HashMap<>();
    for (int i = 0; i <= depth; i++) {
      int link = i;
      Consumer<MethodVisitor> code =
          method -> {
            if (link == 0) {
              Fixtures.newObject(method, OBJECT);
            } else {
              method.visitVarInsn(Opcodes.ALOAD, 0);
            }
            if (link == depth) {
              keep(method);
            } else {
              method.visitMethodInsn(
                  Opcodes.INVOKESTATIC, "C" + (link + 1), "run", "(" + OBJECT_TYPE + ")V", false);
              method.visitInsn(Opcodes.RETURN);
            }
          };
      entries.put("C" + i + ".class", Fixtures.assemble("C" + i, OBJECT, code));
    }
    try (Moat moat =
        Fixtures.cold(Files.write(temp.resolve("deep.jar"), Fixtures.zip(entries))).open()) {
      SiteVerdict site =
          moat.verdict(new MethodId("C0", "run", "(" + OBJECT_TYPE + ")V"), 0).orElseThrow();
      assertEquals(Set.of(Route.STATIC), site.routes());
      assertEquals(Route.STATIC, moat.explain(site).get(0).route());
    }
  }

  private static void invokeDynamic(MethodVisitor code, String linker) {
    String type = LOOKUP + "Ljava/lang/invoke/MethodType;)Ljava/lang/invoke/CallSite;";
    code.visitInvokeDynamicInsn(
        "make",
        "(" + OBJECT_TYPE + ")Ljava/lang/String;",
        new Handle(Opcodes.H_INVOKESTATIC, linker, "makeConcat", type, false));
    code.visitInsn(Opcodes.POP);
    code.visitInsn(Opcodes.RETURN);
  }

  private static void keep(MethodVisitor code) {
    code.visitFieldInsn(Opcodes.PUTSTATIC, "A", "kept", OBJECT_TYPE);
    code.visitInsn(Opcodes.RETURN);
  }

  private Report analyse(Consumer<MethodVisitor> code) throws IOException {
    Path classes = Files.createDirectories(temp.resolve("classes"));
    Files.write(classes.resolve("A.class"), Fixtures.assemble("A", OBJECT, code));
    return Fixtures.report(Fixtures.cold(classes));
  }

  private void assertEscapesInto(String missingClass, Consumer<MethodVisitor> code)
      throws IOException {
    Report report = analyse(code);
    assertEquals(
        List.of("it refers to " + missingClass + ", which is missing"),
        report.problems().stream().map(problem -> problem.message()).toList());
    assertEquals(List.of(Scope.GLOBAL), Fixtures.scopes(report, "run"));
  }

  private void assertScopes(List<Scope> expected, Consumer<MethodVisitor> code) throws IOException {
    Report report = analyse(code);
    assertEquals(List.of(), report.problems());
    assertEquals(expected, Fixtures.scopes(report, "run"));
  }
}
