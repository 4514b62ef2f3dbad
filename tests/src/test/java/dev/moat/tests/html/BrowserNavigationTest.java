package dev.moat.tests.html;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.assertions.LocatorAssertions;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Finding a site, following its traces, and getting back. */
class BrowserNavigationTest {
  @RegisterExtension static final Chromium CHROMIUM = new Chromium();

  private static final int CHAIN = 14;
  private static final String DEEP =
      """
      package a;
      class Deep {
        static Object kept;
        static Object make() { Object it = new Object(); pass0(it);
          return it; }
        static void other() { pass0(new int[1]); }
        static long[] pair() { return new long[2]; }
        static long first() { return pair()[0]; }
        static int local() { return new byte[1].length; }
        static void lend() { Library.keep(new char[1]); }
        static void store() {
          kept = new java.util.AbstractMap.SimpleEntry<>(null, new short[1]); }
        static class Inner { Object make() { return new float[1]; } }
        static Object flags() { return new boolean[1]; }
      """
          + IntStream.range(0, CHAIN)
              .mapToObj(i -> "static void pass" + i + "(Object it) { pass" + (i + 1) + "(it); }")
              .collect(Collectors.joining("\n".repeat(10)))
          + "\nstatic void pass"
          + CHAIN
          + "(Object it) {\nkept = it;\n} static Object last() { return new double[1]; } }";
  private static final String LIBRARY =
      "package a; class Library { static Object kept; static void keep(Object it) { kept = it; } }";

  @TempDir static Path temp;
  private static Path classes;
  private static Path library;
  private static Path withSources;

  @BeforeAll
  static void write() throws IOException {
    classes = Fixtures.compile(temp.resolve("classes"), DEEP, LIBRARY);
    library = temp.resolve("library");
    Files.move(
        classes.resolve("a/Library.class"),
        Files.createDirectories(library.resolve("a")).resolve("Library.class"));
    Path sources = Files.createDirectory(temp.resolve("sources"));
    Files.writeString(sources.resolve("Deep.java"), DEEP);
    withSources =
        Pages.write(
            temp.resolve("a.html"),
            Fixtures.cold(classes).classPath(library),
            "a",
            List.of(sources),
            null);
  }

  @Test
  void aSiteSaysWhatIsKnownAndWhatToDo() {
    Page page = CHROMIUM.open(withSources, "q=Deep.pair");
    Locator verdict = page.locator("#verdict");
    assertThat(verdict).containsText("only in the hands of the caller");
    assertThat(page.locator("#remedy")).containsText("look at the callers");
    for (String unknown : List.of("GlobalEscape", "heap", "mutated", "locked", "identity")) {
      assertThat(page.locator("#detail")).not().containsText(unknown);
    }
    page.getByText("Proven to die in its caller at 1 call").click();
    page.getByText("Deep.first:8").last().click();
    assertThat(page.locator(".row.current code")).containsText("return pair()[0];");

    page.fill("#search", "Deep.local");
    assertThat(verdict).containsText("strategy scalar its fields can become local variables");
    assertThat(verdict).containsText("try moat optimize");
  }

  @ParameterizedTest
  @CsvSource({"1366, 650", "800, 800"})
  void whatIsChosenComesIntoSight(int width, int height) {
    Page page =
        CHROMIUM.open(withSources, "site=a.Deep%23make()Ljava/lang/Object;@0", width, height);
    assertChosen(page, "allocates Object", "new Object()");
    page.click("#routes >> text=static");
    assertChosen(page, "stored in the static field Deep.kept", "kept = it;");
    page.keyboard().press("p");
    assertChosen(page, "passed to Deep.pass14", "pass14(it);");
    page.locator("#trace li").nth(3).click();
    assertChosen(page, "passed to Deep.pass2", "pass2(it);");
    page.locator(".exit").filter(new Locator.FilterOptions().setHasText("static")).click();
    assertChosen(page, "stored in the static field Deep.kept", "kept = it;");
    page.keyboard().press("r");
    assertChosen(page, "returned", "return it;");
    assertThat(page.locator("#remedy h3")).hasText("What to do about return");
    page.locator(".node.call").last().click();
    assertChosen(page, "passed to Deep.pass14", "pass14(it);");

    page.keyboard().press("j");
    assertChosen(page, "allocates int[]", "new int[1]");
    assertThat(page.locator("#detail h2")).isInViewport();
    assertThat(page.locator(".meaning")).isInViewport();
  }

  @Test
  void aFilterByRouteOpensThatTrace() {
    Page page = CHROMIUM.open(withSources, "q=Deep.make");
    assertThat(page.locator("#routes button")).hasCount(2);
    for (String route : List.of("return", "static")) {
      page.selectOption("#route", route);
      assertThat(page.locator("#routes [aria-pressed=true]")).hasText(route);
    }
  }

  @Test
  void theCopiedLinkKeepsSearchFiltersAndRoute() {
    Page page = CHROMIUM.open(withSources, "q=deep+make&scope=global&sort=type");
    page.context().grantPermissions(List.of("clipboard-read", "clipboard-write"));
    page.click("#routes >> text=static");
    page.click("#copy-link");
    assertThat(page.locator("#copy-link")).hasText("Link copied");
    String link = (String) page.evaluate("navigator.clipboard.readText()");

    page.evaluate("Object.defineProperty(navigator, 'clipboard', {value: undefined})");
    page.click("#copy-link");
    assertThat(page.locator(".address")).hasValue(link);
    assertThat(page.locator(".address")).isFocused();

    page = CHROMIUM.open(withSources, URI.create(link).getRawFragment());
    assertThat(page.locator("#search")).hasValue("deep make");
    assertThat(page.locator("#scopes [aria-pressed=true]")).containsText("global");
    assertThat(page.locator("#sort")).hasValue("type");
    assertChosen(page, "stored in the static field Deep.kept", "kept = it;");
  }

  @Test
  void backReturnsToThePreviousSiteOrList() {
    Page page = CHROMIUM.open(withSources, "");
    page.click("#totals h2 a");
    page.locator("#search").pressSequentially("[]");
    page.locator("[role=option]").getByText("int[]").click();
    page.click("#routes >> text=static");
    page.locator("[role=option]").getByText("long[]").click();
    page.goBack();
    assertThat(page.locator("#detail h2")).hasText("int[]");
    assertChosen(page, "stored in the static field Deep.kept", "kept = it;");
    page.goBack();
    assertThat(page.locator("#search")).hasValue("[]");
    page.goBack();
    assertThat(page.locator("#search")).hasValue("");

    page.setViewportSize(800, 400);
    page.locator("[role=option]").getByText("int[]").click();
    assertThat(page.locator("#list")).isHidden();
    page.goBack();
    assertThat(page.locator("[aria-selected=true] b")).hasText("int[]");
    assertThat(page.locator("[aria-selected=true]")).isInViewport();
    page.goBack();
    assertThat(page.locator("#totals")).isVisible();
  }

  @Test
  void searchTakesNamesAsTheyArePrinted() {
    Page page = CHROMIUM.open(withSources, "view=sites");
    for (String name :
        List.of(
            "Deep$Inner.make:13",
            "Deep.Inner#make",
            "Deep$Inner::make",
            "\tat a.Deep$Inner.make(Deep.java:13)",
            "at app//a.Deep$Inner.make(Deep.java:13) ~[app.jar:1.0]",
            "a.Deep$Inner.make(Unknown Source)",
            "a/Deep$Inner.make",
            "a.Deep$Inner#make()Ljava/lang/Object;@1",
            "Deep.java:13")) {
      page.fill("#search", name);
      assertEquals(List.of("float[]"), page.locator("[role=option] > b").allTextContents(), name);
    }
    page.fill("#search", "Deep.java:14");
    assertThat(page.locator("[role=option] > b")).hasText("boolean[]");
    page.fill("#search", "Deep.last:14");
    assertThat(page.locator("[role=option] > b")).hasText("double[]");
  }

  @Test
  void aStepOutsideTheInputsSaysWhyItHasNoSource() {
    Page page = CHROMIUM.open(withSources, "q=Deep.lend&step=99");
    assertThat(page.locator("#source-name")).hasText("Library.java:1");
    assertThat(page.locator("#source")).containsText("not among the inputs");
  }

  @Test
  void aStepInTheJdkShowsItsSourceOrWhyNot() throws IOException {
    Path home = temp.resolve("jdk");
    Files.createDirectories(home.resolve("lib"));
    List<String> linked = List.of("lib/modules", "lib/jrt-fs.jar");
    for (String file : linked) {
      Files.createSymbolicLink(home.resolve(file), Path.of(System.getProperty("java.home"), file));
    }
    Path zip = home.resolve("lib/src.zip");
    assertTrue(Files.readString(bare(home)).contains("installed without its sources (src.zip)"));
    Files.writeString(zip, "no archive");
    assertTrue(Files.readString(bare(home)).contains("src.zip could not be read"));

    String lines =
        IntStream.rangeClosed(1, 2_000)
            .mapToObj(i -> "line " + i + ";\n")
            .collect(Collectors.joining());
    Files.write(
        zip, Fixtures.zip(Map.of("java.base/java/util/AbstractMap.java", lines.getBytes(UTF_8))));
    Path file = bare(home);
    for (String link : linked) {
      Files.delete(home.resolve(link));
    }
    assertFalse(Files.readString(file).contains("line 1;"), "only the lines around a step");
    Page page = CHROMIUM.open(file, "q=short", 1366, 650);
    assertThat(page.locator("#source")).containsText("Give its directory or jar with --sources");
    Locator step = page.locator("#trace button").getByText("SimpleEntry.<init>").first();
    step.click();
    String line = step.textContent().replaceFirst(".*:", "");
    assertThat(page.locator(".row.current code")).hasText("line " + line + ";");
    assertThat(page.locator(".row.current")).isInViewport();
  }

  @Test
  void problemsAreAnnouncedAndListed() throws IOException {
    Path file =
        Pages.write(temp.resolve("problems.html"), Fixtures.cold(classes), "a", List.of(), null);
    Page page = CHROMIUM.open(file, "", 1366, 650);
    assertThat(page.locator(".notice")).containsText("1 problem in the inputs");
    page.getByText("Show problems").click();
    assertThat(page.locator("#problems tbody")).isInViewport();
    assertThat(page.locator("#problems tbody")).containsText("Library");
    page.fill("#search", "Deep.lend");
    assertThat(page.locator(".meaning")).containsText("Moat loses sight of it");
    assertThat(page.locator("#remedy")).containsText("--classpath");
    assertThat(page.locator(".exit")).isInViewport();
  }

  /** A page without the sources of the inputs. */
  private static Path bare(Path jdk) throws IOException {
    return Pages.write(
        temp.resolve("bare.html"),
        Fixtures.cold(classes).classPath(library).jdk(jdk),
        "a",
        List.of(),
        null);
  }

  private static void assertChosen(Page page, String step, String code) {
    LocatorAssertions.IsInViewportOptions whole =
        new LocatorAssertions.IsInViewportOptions().setRatio(0.95);
    assertThat(page.locator("[aria-current=step] p")).hasText(step);
    assertThat(page.locator("[aria-current=step]")).isInViewport(whole);
    assertThat(page.locator(".row.current code")).containsText(code);
    assertThat(page.locator(".row.current")).isInViewport(whole);
  }
}
