package dev.moat.tests.html;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.microsoft.playwright.BrowserType;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.Playwright;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import com.microsoft.playwright.options.ColorScheme;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Pattern;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Gives tests the machine's Chromium, from {@code -Dmoat.chromium} or the PATH. Without one they
 * are skipped, unless {@code -Dmoat.browser=required}. A test fails if its page throws, breaks its
 * security policy, opens a dialog or asks for anything but itself.
 */
final class Chromium implements BeforeAllCallback, AfterEachCallback {
  private static final List<String> NAMES =
      List.of("chromium", "chromium-browser", "google-chrome");
  private static final List<String> OFFLINE =
      List.of(
          "--disable-gpu",
          "--disable-quic",
          "--no-first-run",
          "--disable-background-networking",
          "--disable-component-update",
          "--disable-sync");

  /** Only a failing test waits this long. */
  private static final int PATIENCE_MILLIS = 30_000;

  private Running running;

  /** One window serves all the tests of a JVM, since a new one costs more than most tests. */
  private record Running(Playwright playwright, Page page, List<String> complaints)
      implements AutoCloseable {
    @Override
    public void close() {
      playwright.close();
    }
  }

  @Override
  public void beforeAll(ExtensionContext context) {
    Optional<Path> program = find();
    String missing = "no Chromium on the PATH, and no -Dmoat.chromium=FILE";
    assertFalse(
        program.isEmpty() && "required".equals(System.getProperty("moat.browser")), missing);
    assumeTrue(program.isPresent(), missing);
    running =
        context
            .getRoot()
            .getStore(ExtensionContext.Namespace.GLOBAL)
            .getOrComputeIfAbsent(Running.class, key -> launch(program.get()), Running.class);
  }

  @Override
  public void afterEach(ExtensionContext context) {
    Page page = running.page();
    if (page.url().startsWith("file:")) {
      page.evaluate("localStorage.clear()");
    }
    page.context().clearPermissions();
    page.emulateMedia(new Page.EmulateMediaOptions().setColorScheme(ColorScheme.LIGHT));
    List<String> seen = List.copyOf(running.complaints());
    running.complaints().clear();
    assertEquals(List.of(), seen);
  }

  /** Opens a file in a wide window, at the address that follows the hash sign. */
  Page open(Path file, String fragment) {
    return open(file, fragment, 1440, 900);
  }

  Page open(Path file, String fragment, int width, int height) {
    Page page = running.page();
    page.setViewportSize(width, height);
    // Without a query of its own, the browser would only go to the fragment of what it has.
    page.navigate(file.toUri() + "?" + UUID.randomUUID() + "#" + fragment);
    return page;
  }

  private static List<String> complaintsOf(Page page) {
    List<String> complaints = new ArrayList<>();
    page.onPageError(complaints::add);
    page.onConsoleMessage(message -> complaints.add(message.text()));
    page.onDialog(
        dialog -> {
          complaints.add("dialog: " + dialog.message());
          dialog.dismiss();
        });
    page.onRequest(
        request -> {
          if (!request.isNavigationRequest() || !request.url().startsWith("file:")) {
            complaints.add("request: " + request.url());
          }
        });
    return complaints;
  }

  private static Optional<Path> find() {
    String setting = System.getProperty("moat.chromium");
    if (setting != null) {
      return Optional.of(Path.of(setting));
    }
    return Pattern.compile(File.pathSeparator)
        .splitAsStream(System.getenv().getOrDefault("PATH", ""))
        .flatMap(directory -> NAMES.stream().map(name -> Path.of(directory, name)))
        .filter(Files::isExecutable)
        .findFirst();
  }

  private static Running launch(Path program) {
    PlaywrightAssertions.setDefaultAssertionTimeout(PATIENCE_MILLIS);
    Playwright playwright =
        Playwright.create(
            new Playwright.CreateOptions().setEnv(Map.of("PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD", "1")));
    try {
      Page page =
          playwright
              .chromium()
              .launch(new BrowserType.LaunchOptions().setExecutablePath(program).setArgs(OFFLINE))
              .newPage();
      return new Running(playwright, page, complaintsOf(page));
    } catch (RuntimeException e) {
      playwright.close();
      throw e;
    }
  }
}
