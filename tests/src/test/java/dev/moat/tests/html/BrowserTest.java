package dev.moat.tests.html;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;

import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.options.ColorScheme;
import dev.moat.advice.profile.AllocationProfile;
import dev.moat.advice.profile.AllocationProfile.Entry;
import dev.moat.advice.profile.AllocationProfile.Frame;
import dev.moat.api.MethodId;
import dev.moat.api.World;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** What a reader does with the page of a small program. */
class BrowserTest {
  @RegisterExtension static final Chromium CHROMIUM = new Chromium();

  private static final String WHITE = "rgb(255, 255, 255)";
  private static final String NEAR_BLACK = "rgb(23, 27, 34)";

  @TempDir static Path temp;
  private static Path withSources;
  private static Path withProfile;

  @BeforeAll
  static void write() throws IOException {
    Path shop = Pages.compileShop(temp);
    withSources =
        Pages.write(temp.resolve("a.html"), Fixtures.cold(shop), "shop", List.of(Pages.SHOP), null);
    AllocationProfile profile =
        new AllocationProfile(
            List.of(
                entry(new MethodId("shop.cart.Cart", "local", "()I"), 1, 2_000, false),
                entry(new MethodId("shop.log.Log", "reset", "()V"), 2, 7_000, true),
                entry(new MethodId("other.Code", "run", "()V"), 0, 1_000, false)));
    withProfile =
        Pages.write(
            temp.resolve("b.html"),
            Fixtures.cold(shop).world(World.CLOSED),
            "shop",
            List.of(),
            profile);
  }

  @Test
  void theOverviewCountsAndLeadsToItsSites() {
    Page page = CHROMIUM.open(withSources, "");
    assertThat(page.locator("#totals h2")).hasText("9 allocation sites");
    assertThat(page.locator(".tile b")).hasText(texts("3", "3", "3"));
    assertThat(page.locator("#commonest-routes .label a"))
        .hasText(texts("return", "static", "param"));
    assertThat(page.locator("#packages tbody td"))
        .hasText(texts("shop.cart", "8", "3", "3", "2", "", "shop.log", "1", "–", "–", "1", ""));
    assertThat(page.locator("#hottest, #problems, #assumptions")).hasCount(0);

    page.locator("#packages .quiet a").getByText("2").click();
    assertThat(places(page)).hasText(texts("Cart.audit:32", "Cart.audit:33"));
    page.goBack();
    assertThat(page.locator("#totals")).isVisible();
  }

  @Test
  void filtersAndSearchNarrowTogether() {
    Page page = CHROMIUM.open(withSources, "view=sites");
    page.click("#scope-caller");
    assertThat(places(page)).hasText(texts("Cart.add:22", "Cart.wrap:27", "Cart.wrap:27"));
    page.selectOption("#kind", "array");
    assertThat(types(page)).hasText("long[]");
    assertThat(page.locator("#scopes b")).hasText(texts("1", "1", "1"));
    page.click("#clear");
    page.selectOption("#route", "static");
    page.selectOption("#package", "shop.log");
    assertThat(types(page)).hasText("byte[]");
    assertThat(page.locator("#count")).hasText("1 of 9 sites");
    page.selectOption("#strategy", "scalar");
    assertThat(page.locator("#list")).hasText("No site matches.");

    page.click("#clear");
    page.fill("#search", " ITEM  cart#a ");
    assertThat(places(page)).hasText(texts("Cart.add:22", "Cart.audit:33"));
    page.selectOption("#sort", "verdict");
    assertThat(places(page)).hasText(texts("Cart.audit:33", "Cart.add:22"));
    page.fill("#search", "Log.java:24");
    assertThat(types(page)).hasText("byte[]");
  }

  @Test
  void aSiteShowsItsGraphTraceAndSource() {
    Page page = CHROMIUM.open(withSources, "q=audit+item");
    assertThat(page.locator(".node .label"))
        .hasText(texts("Cart$Item", "new Cart$Box", "Log.record", "Log.keep", "static"));
    assertThat(page.locator(".edge text")).hasText(texts("content", "2 calls", "latest"));
    assertThat(page.locator("#trace li p").last()).hasText("stored in the static field Log.latest");
    assertThat(page.locator(".row.current code")).hasText("box.content = new Item();");
    assertThat(page.locator(".row.current")).isInViewport();
    assertThat(page.locator(".margin button"))
        .hasText(texts("frame", "frame", "frame", "caller", "caller+1", "global", "global"));

    page.locator("#trace button").last().click();
    assertThat(page.locator("#source-name")).hasText("Log.java:20");
    assertThat(page.locator(".row.current code")).hasText("latest = entry;");
    page.click(".margin button");
    assertThat(page.locator("#detail h2")).hasText("byte[]");
  }

  @Test
  void theAddressKeepsTheSiteAndTheFilters() {
    Page page = CHROMIUM.open(withSources, "scope=caller");
    types(page).last().click();
    page.waitForURL(url -> url.contains("site="));
    page.reload();
    assertThat(page.locator("[aria-selected=true] b")).hasText("long[]");
    assertThat(page.locator("#count")).hasText("3 of 9 sites");

    page = CHROMIUM.open(withSources, "site=shop.log.Log%23reset()V@2");
    assertThat(page.locator("#detail h2")).hasText("byte[]");
    page = CHROMIUM.open(withSources, "site=gone@2&sort=constructor&%");
    assertThat(page.locator("#detail .empty")).hasText("This report has no site gone@2.");
  }

  @Test
  void theKeyboardReachesEverything() {
    Page page = CHROMIUM.open(withSources, "");
    Locator chosen = page.locator("[aria-selected=true] > span:not(.badge)");
    press(page, "/");
    page.keyboard().type("shop.cart");
    press(page, "Enter", "ArrowDown", "j");
    assertThat(page.locator("#list")).isFocused();
    assertThat(chosen).hasText("Cart.audit:33");
    press(page, "End");
    assertThat(chosen).hasText("Cart.wrap:27");
    press(page, "Home", "k", "Enter", "r");
    assertThat(page.locator("#detail")).isFocused();
    assertThat(chosen).hasText("Cart.add:22");
    assertThat(page.locator("#routes [aria-pressed=true]")).hasText("return");
    assertThat(page.locator(".exit.active .label")).hasText("return");
    press(page, "Tab", "Tab", "Enter");
    assertThat(page.locator(".exit.active .label")).hasText("param");
    press(page, "Escape");
    assertThat(page.locator("#list")).isFocused();

    press(page, "?");
    assertThat(page.locator("#help")).isVisible();
    press(page, "Escape", "o", "Tab", "Tab", "Enter");
    assertThat(page.locator("#help")).isHidden();
    assertThat(page.locator("#scopes [aria-pressed=true]")).containsText("frame");
    assertThat(page.locator("#list")).isFocused();
  }

  @Test
  void theThemeFollowsTheSystemUntilOneIsChosen() {
    Page page = CHROMIUM.open(withSources, "");
    Locator header = page.locator("header");
    assertThat(header).hasCSS("background-color", WHITE);
    page.emulateMedia(new Page.EmulateMediaOptions().setColorScheme(ColorScheme.DARK));
    assertThat(header).hasCSS("background-color", NEAR_BLACK);
    press(page, "t");
    assertThat(header).hasCSS("background-color", WHITE);
    page.reload();
    assertThat(header).hasCSS("background-color", WHITE);
    page.click("#theme");
    assertThat(header).hasCSS("background-color", NEAR_BLACK);
  }

  @Test
  void allTextHasEnoughContrastInBothThemes() throws IOException {
    Page page = CHROMIUM.open(withSources, "q=audit");
    for (String key : List.of("s", "o", "t", "s")) {
      press(page, key);
      Pages.assertLegible(page);
    }
  }

  @Test
  void aProfileRanksTheSites() {
    Page page = CHROMIUM.open(withProfile, "view=overview");
    assertThat(page.locator("#hottest tbody td:not(.chart)"))
        .hasText(
            texts(
                "global",
                "byte[]",
                "Log.reset:24",
                "7.0 kB",
                "70.0%",
                "frame",
                "int[]",
                "Cart.local:10",
                "2.0 kB",
                "20.0%"));
    assertThat(page.locator("#hottest .heading")).containsText("10.0% outside");
    assertThat(page.locator("#assumptions")).containsText("No code is loaded");

    page.locator("#hottest a").first().click();
    assertThat(page.locator(".facts")).containsText("never seen to escape");
    assertThat(types(page).nth(1)).hasText("int[]");
    assertThat(page.locator("#source")).containsText("--sources");
  }

  @Test
  void aNarrowWindowShowsTheListOrTheSite() {
    Page page = CHROMIUM.open(withSources, "");
    page.setViewportSize(380, 700);
    Pages.assertFitsSideways(page);
    page.click("#to-sites");
    assertThat(page.locator("#detail")).isHidden();
    types(page).nth(2).click();
    assertThat(page.locator("#list")).isHidden();
    assertThat(page.locator("#detail h2")).hasText("Cart$Item");
    Pages.assertFitsSideways(page);
    page.click(".back");
    assertThat(page.locator("#list")).isFocused();
  }

  private static Entry entry(MethodId method, int offset, long bytes, boolean stayed) {
    return new Entry(List.of(new Frame(method, offset, null)), null, bytes, stayed);
  }

  private static void press(Page page, String... keys) {
    List.of(keys).forEach(page.keyboard()::press);
  }

  private static Locator types(Page page) {
    return page.locator("[role=option] > b");
  }

  private static Locator places(Page page) {
    return page.locator("[role=option] > span:not(.badge)");
  }

  private static String[] texts(String... texts) {
    return texts;
  }
}
