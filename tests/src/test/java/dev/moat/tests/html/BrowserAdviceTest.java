package dev.moat.tests.html;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;

import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import dev.moat.advice.profile.AllocationProfile;
import dev.moat.advice.profile.AllocationProfile.Entry;
import dev.moat.advice.profile.AllocationProfile.Frame;
import dev.moat.api.MethodId;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Hot lines and advice on the page. */
class BrowserAdviceTest {
  @RegisterExtension static final Chromium CHROMIUM = new Chromium();

  private static final int COLD_LINES = 20;
  private static final String SOURCE =
      """
      class Ids {
        static Object kept;
        static void check(String id, int times) {
          for (int i = 0; i < times; i++) {
            if (id.matches("<b>[a-z]+")) kept = new Object();
          }
        }
        static void remember() { keep(new Ids()); }
        static void keep(Object it) {
          kept = it;
        }
      """
          + IntStream.range(0, COLD_LINES)
              .mapToObj(i -> "static Object cold" + i + "() { return new Object(); }\n")
              .collect(Collectors.joining("", "", "}"));

  @TempDir static Path temp;
  private static Path classes;
  private static Path sources;

  @BeforeAll
  static void compile() throws IOException {
    classes = Fixtures.compile(temp.resolve("classes"), SOURCE);
    sources = Files.createDirectory(temp.resolve("sources"));
    Files.writeString(sources.resolve("Ids.java"), SOURCE);
  }

  @Test
  void withAProfileThePageOpensOnTheHotLines() throws IOException {
    Page page = open(List.of(sources), profile());
    Locator lines = page.locator(".hot-line");
    assertThat(page.locator(".summary"))
        .containsText("10.0 kB in the profile" + "92.0% at 22 lines of the inputs");
    assertThat(lines.first().locator(".share b, h3, .made"))
        .hasText(new String[] {"60.0%", "Ids.check:5", "in String.matches"});
    assertThat(lines.first().locator(".row.current")).containsText("id.matches(");
    Locator advice = lines.first().locator(".advice");
    assertThat(advice).isInViewport();
    assertThat(advice.locator(".terms > *"))
        .hasText(new String[] {"regex", "saves up to 6.0 kB (60.0%)", "✓ proven safe"});
    assertThat(advice).containsText("\"<b>[a-z]+\"");
    Pages.assertLegible(page);

    lines.nth(1).getByText("Escapes in Ids.keep:10").click();
    assertThat(lines.nth(1).locator(".escape .row.current code")).hasText("kept = it;");
    lines.nth(1).getByText("More source").click();
    assertThat(lines.nth(1).locator(".body > .listing .row")).hasCount(23);
    lines.nth(1).locator(".sites a").click();
    assertThat(page.locator("#detail h2")).hasText("Ids");
    page.goBack();

    assertThat(lines).hasCount(20);
    page.getByText("Show more").click();
    assertThat(lines).hasCount(22);
    page.fill("#search", "at Ids.remember(Ids.java:8)");
    assertThat(lines.locator("h3")).hasText("Ids.remember:8");
    page.locator(".summary").getByText("with advice").click();
    assertThat(lines.first().locator("h3")).hasText("Ids.check:5");
    assertThat(lines.filter(new Locator.FilterOptions().setHasNot(page.locator(".advice"))))
        .hasCount(0);
    page.setViewportSize(380, 700);
    Pages.assertFitsSideways(page);
  }

  @Test
  void hotLinesNeedNoSource() throws IOException {
    Page page = open(List.of(), profile());
    assertThat(page.locator("#hot")).containsText("give their source with --sources");
    assertThat(page.locator(".advice").first()).containsText("regex");
    assertThat(page.locator("#hot .row")).hasCount(0);
  }

  @Test
  void aProfileOfOtherCodeSaysSo() throws IOException {
    Page page = open(List.of(), new AllocationProfile(List.of(elsewhere())));
    assertThat(page.locator("#hot .empty")).containsText("no allocation in these inputs");
  }

  @Test
  void withoutAProfileLoopsHaveAdviceAndSoHaveTheirSites() throws IOException {
    Page page = open(List.of(sources), null);
    page.getByText("advice for 1 line").click();
    assertThat(page.locator("nav [aria-current=true]")).hasText("Advice");
    assertThat(page.locator(".hot-line h3")).hasText("Ids.check:5");
    assertThat(page.locator(".share")).hasCount(0);
    page.keyboard().press("s");
    assertThat(page.locator("[role=option] small")).hasText("has advice");
    assertThat(page.locator("#remedy .advice")).containsText("static final field");
  }

  private static Page open(List<Path> roots, AllocationProfile profile) throws IOException {
    Path file = Pages.write(temp.resolve("a.html"), Fixtures.warm(classes), "a", roots, profile);
    return CHROMIUM.open(file, "", 1366, 650);
  }

  private static AllocationProfile profile() {
    List<Entry> entries = new ArrayList<>(List.of(elsewhere()));
    entries.add(
        entry(
            6_000,
            frame("java.util.regex.Pattern", "compile", "()V", 0),
            frame("java.lang.String", "matches", "(Ljava/lang/String;)Z", 0),
            frame("Ids", "check", "(Ljava/lang/String;I)V", 10)));
    entries.add(entry(3_000, frame("Ids", "remember", "()V", 0)));
    for (int i = 0; i < COLD_LINES; i++) {
      entries.add(entry(10, frame("Ids", "cold" + i, "()Ljava/lang/Object;", 0)));
    }
    return new AllocationProfile(entries);
  }

  private static Entry elsewhere() {
    return entry(800, frame("other.Code", "run", "()V", 0));
  }

  private static Entry entry(long bytes, Frame... stack) {
    return new Entry(List.of(stack), null, bytes, false);
  }

  private static Frame frame(String owner, String name, String descriptor, int offset) {
    return new Frame(new MethodId(owner, name, descriptor), offset, null);
  }
}
