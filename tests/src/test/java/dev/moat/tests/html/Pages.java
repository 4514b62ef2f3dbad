package dev.moat.tests.html;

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

/** Makes the pages that tests open. */
final class Pages {
  static final Path SHOP = Path.of("src/test/resources/html");

  private Pages() {}

  static Path compileShop(Path temp) throws IOException {
    return Fixtures.compileFiles(temp.resolve("shop"), Fixtures.filesBelow(SHOP));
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
