package dev.moat.tests.html;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.microsoft.playwright.Page;
import dev.moat.tests.Fixtures;
import dev.moat.tests.types.ConditionalProgram;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** The page of programs that are awkward, huge or empty. */
class BrowserInputsTest {
  @RegisterExtension static final Chromium CHROMIUM = new Chromium();

  private static final String OBJECT = "Ljava/lang/Object;";
  private static final String MARKUP = "<img src=x onerror=alert(1)>\"'&amp{{title}}";
  private static final String INVISIBLE = "\u001b]0\u0007\u2028\u202e";
  private static final String MADE_VISIBLE = "\\u001b]0\\u0007\\u2028\\u202e";
  private static final String BREAKOUT = "</script><!--<script>alert(1)</script>\u001b[31m";
  private static final String SHOWN_BREAKOUT = BREAKOUT.replace("\u001b", "\\u001b");

  @TempDir Path temp;

  @Test
  void namesAndSourceLinesStayText() throws IOException {
    String name = MARKUP + INVISIBLE;
    String shown = MARKUP + MADE_VISIBLE;
    // A method's name may not have angle brackets, and in a class's name a slash ends a package.
    String method = "\"'&amp" + INVISIBLE;
    Path jar =
        jar(
            "app.jar",
            Map.of(
                name + ".class",
                keeper(name, name + ".java", method),
                "</script>.class",
                keeper("</script>", BREAKOUT, "run"),
                BREAKOUT + ".class",
                new byte[] {1}));
    List<String> lines = new ArrayList<>(List.of("\t" + BREAKOUT + INVISIBLE + MARKUP));
    lines.addAll(Collections.nCopies(200, "// more"));
    Path sources =
        jar("src.jar", Map.of(name + ".java", String.join("\r\n", lines).getBytes(UTF_8)));
    Path file =
        Pages.write(
            temp.resolve("a.html"), Fixtures.cold(jar), "</title>" + name, List.of(sources), null);
    assertFalse(Files.readString(file).chars().anyMatch(c -> "\u001b\u2028\u202e".indexOf(c) >= 0));

    Page page = CHROMIUM.open(file, "");
    assertThat(page).hasTitle("</title>" + shown + " · Moat");
    assertThat(page.locator("h1")).hasText("</title>" + shown);
    assertThat(page.locator("#problems")).containsText(SHOWN_BREAKOUT + ".class");
    page.locator("#packages .code a").getByText("<").click();
    assertThat(page.locator("#source-name")).hasText(SHOWN_BREAKOUT + ":1");

    page.click("#clear");
    page.fill("#search", "<img \"'&amp");
    page.getByText("Link to this site").click();
    page.waitForURL(url -> url.contains("site="));
    page.reload();
    assertThat(page.locator("#detail h2")).hasText(shown + "[]");
    assertThat(page.locator(".where")).containsText(shown + ".\"'&amp" + MADE_VISIBLE);
    assertThat(page.locator(".node.object title")).containsText(shown);
    assertThat(page.locator("#trace li p").last()).containsText(shown + ".kept");
    assertEquals(
        "\t" + SHOWN_BREAKOUT + MADE_VISIBLE + MARKUP, page.textContent(".row.current code"));
    assertThat(page.locator("img, script:not([type])")).hasCount(0);

    page.getByText("80 later lines").click();
    assertThat(page.locator(".row")).hasCount(201);
  }

  @Test
  void aConditionalVerdictStandsApartFromTheScope() throws IOException {
    Path classes = Fixtures.compile(temp.resolve("classes"), ConditionalProgram.SOURCE);
    Path file = Pages.write(temp.resolve("a.html"), Fixtures.cold(classes), "a", List.of(), null);

    Page page = CHROMIUM.open(file, "");
    assertThat(page.locator("#provisos"))
        .hasText(
            "Not proven, but true under conditions: 1 more site would be frame, 1 conditional capture.");
    page.getByText("1 conditional capture").click();
    assertThat(page.locator("#conditional-captures")).isFocused();
    assertThat(page.locator("#conditional-captures .code")).hasText("int[]");
    page.getByText("1 more site would be frame").click();
    assertThat(page.locator("[role=option] small")).hasText("has conditions");
    assertThat(page.locator(".site-heading .title")).containsText("global");
    assertThat(page.locator("#conditions summary"))
        .hasText("Not proven, but frame under 1 condition");
    assertThat(page.locator("#conditions li")).hasText(ConditionalProgram.CONDITION);
  }

  @Test
  void fiftyThousandSitesMakeOnlyAScreenfulOfElements() throws IOException {
    Map<String, byte[]> classes = new TreeMap<>();
    for (int i = 0; i < 500; i++) {
      String name = "p" + i % 50 + "/C" + i;
      classes.put(
          name + ".class", Fixtures.assemble(name, "java/lang/Object", code -> arrays(code, name)));
    }
    Path file =
        Pages.write(
            temp.resolve("a.html"), Fixtures.cold(jar("big.jar", classes)), "big", List.of(), null);

    Page page = CHROMIUM.open(file, "");
    assertThat(page.locator("#totals h2")).hasText("50,000 allocation sites");
    assertThat(page.locator("#packages tbody tr")).hasCount(15);
    page.getByText("Show all 50").click();
    assertThat(page.locator("#packages tbody tr")).hasCount(50);
    page.keyboard().press("s");
    page.keyboard().press("End");
    assertThat(page.locator("[aria-selected=true]")).hasAttribute("aria-posinset", "50000");
    assertThat(page.locator("[aria-selected=true]")).isInViewport();
    page.locator("#list").evaluate("list => list.scrollTop = list.scrollHeight / 2");
    assertThat(page.locator("[aria-posinset='25002']")).isInViewport();
    assertTrue(page.locator("[role=option]").count() < 40);
    assertTrue(page.locator("*").count() < 2_000);

    page.click("#scope-global");
    assertThat(page.locator("#count")).hasText("12,500 of 50,000 sites");
    page.fill("#search", "C499#run");
    assertThat(page.locator("#count")).hasText("25 of 50,000 sites");
    assertThat(page.locator(".exit .label")).hasText("static");
    assertThat(page.locator("#source")).hasText("The class has no line numbers.");
  }

  @Test
  void aProgramWithoutSitesSaysSo() throws IOException {
    Path classes = Fixtures.compile(temp.resolve("classes"), "class Empty {}");
    Page page =
        CHROMIUM.open(
            Pages.write(temp.resolve("a.html"), Fixtures.cold(classes), "", List.of(), null), "");
    assertThat(page.locator("#totals h2")).hasText("0 allocation sites");
    List.of("s", "j", "End", "Enter", "r").forEach(page.keyboard()::press);
    assertThat(page.locator("#list")).hasText("No site matches.");
  }

  private Path jar(String name, Map<String, byte[]> entries) throws IOException {
    return Files.write(temp.resolve(name), Fixtures.zip(entries));
  }

  /** A hundred arrays, of which every fourth is kept. */
  private static void arrays(MethodVisitor code, String owner) {
    for (int i = 0; i < 100; i++) {
      code.visitInsn(Opcodes.ICONST_1);
      code.visitIntInsn(Opcodes.NEWARRAY, Opcodes.T_INT);
      if (i % 4 == 0) {
        code.visitFieldInsn(Opcodes.PUTSTATIC, owner, "kept", OBJECT);
      } else {
        code.visitInsn(Opcodes.POP);
      }
    }
    code.visitInsn(Opcodes.RETURN);
  }

  /** A class that keeps an array of itself in a static field, on line 1. */
  private static byte[] keeper(String name, String file, String method) {
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    writer.visit(Opcodes.V1_5, Opcodes.ACC_PUBLIC, name, null, "java/lang/Object", null);
    writer.visitSource(file, null);
    writer.visitField(Opcodes.ACC_STATIC, "kept", OBJECT, null, null);
    MethodVisitor code = writer.visitMethod(Opcodes.ACC_STATIC, method, "()V", null, null);
    Label start = new Label();
    code.visitLabel(start);
    code.visitLineNumber(1, start);
    code.visitInsn(Opcodes.ICONST_1);
    code.visitTypeInsn(Opcodes.ANEWARRAY, name);
    code.visitFieldInsn(Opcodes.PUTSTATIC, name, "kept", OBJECT);
    code.visitInsn(Opcodes.RETURN);
    code.visitMaxs(0, 0);
    return writer.toByteArray();
  }
}
