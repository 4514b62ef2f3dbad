package dev.moat.tests.html;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.microsoft.playwright.Page;
import dev.moat.advice.profile.AllocationProfile;
import dev.moat.api.Moat;
import dev.moat.api.MoatBuilder;
import dev.moat.report.files.SourceFiles;
import dev.moat.report.html.HtmlReport;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Makes the pages that tests open, and checks how they look. */
final class Pages {
  static final Path SHOP = Path.of("src/test/resources/html");

  private Pages() {}

  static Path compileShop(Path temp) throws IOException {
    return Fixtures.compileFiles(temp.resolve("shop"), Fixtures.filesBelow(SHOP));
  }

  static void assertLegible(Page page) throws IOException {
    String check = Files.readString(Path.of("src/test/resources/browser/faint-text.js"));
    assertEquals(List.of(), page.evaluate(check));
  }

  static void assertFitsSideways(Page page) {
    assertTrue(
        (Boolean)
            page.locator("html, main, #detail")
                .evaluateAll("all => all.every(box => box.scrollWidth <= box.clientWidth)"));
  }

  static Path write(
      Path file, MoatBuilder program, String title, List<Path> sources, AllocationProfile profile)
      throws IOException {
    try (Moat moat = program.open();
        OutputStream out = Files.newOutputStream(file)) {
      HtmlReport.write(moat, moat.report(), title, new SourceFiles(sources), profile, out);
    }
    return file;
  }
}
