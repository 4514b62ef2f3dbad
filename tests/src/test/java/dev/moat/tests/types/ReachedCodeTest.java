package dev.moat.tests.types;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.api.World;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Ways from an entry point to {@code Mark.hit} on which no instruction of the program lies. */
class ReachedCodeTest {
  @TempDir Path temp;

  private record Way(String entry, String classes, boolean reaches) {
    static Way fromMain(String classes, String statements, boolean reaches) {
      String main = "class App { public static void main(String[] a) throws Exception { %s } }";
      return new Way("p.App", classes + main.formatted(statements), reaches);
    }
  }

  static List<Way> ways() {
    String job = "abstract class Job { public void start() { work(); } abstract void work(); }";
    String mode = "class Outer { enum Mode { ON; Mode() { Mark.hit(); } } }";
    return List.of(
        new Way(
            "p.App",
            "class Base { public static void main(String[] a) {} } class App extends Base { static { Mark.hit(); } }",
            true),
        new Way("p.App#start", job + "class App extends Job { void work() { Mark.hit(); } }", true),
        new Way("p.Job#start", job + "class App extends Job { void work() { Mark.hit(); } }", true),
        new Way(
            "p.App#start",
            job
                + "class App extends Job { void work() {} } class Other { void work() { Mark.hit(); } }",
            false),
        new Way(
            "p.App#handle",
            job
                + "class Heir extends Job { void work() { Mark.hit(); } }"
                + "class App { static void handle(java.util.List<Job> all) { all.get(0).work(); } }",
            true),
        Way.fromMain(mode, "", false),
        Way.fromMain(mode, "Outer.class.getDeclaredClasses()[0].getEnumConstants();", true),
        Way.fromMain(mode, "Outer.Mode[].class.getComponentType().getEnumConstants();", true),
        Way.fromMain(
            mode
                + "@java.lang.annotation.Retention(java.lang.annotation.RetentionPolicy.RUNTIME)"
                + " @interface Tag { Outer.Mode value(); } @Tag(Outer.Mode.ON) class Tagged {}",
            "Tagged.class.getAnnotations();",
            true),
        Way.fromMain(
            "class Texts extends java.util.ListResourceBundle { public Texts() {} protected Object[][] getContents() { Mark.hit(); return new Object[0][]; } }",
            "java.util.ResourceBundle.getBundle(\"p.Texts\").keySet();",
            true),
        Way.fromMain(
            "class Providers { public static class One { public One() { Mark.hit(); } } }",
            "java.util.ServiceLoader.loadInstalled(Object.class).findFirst();",
            true),
        Way.fromMain(
            "class Providers { public static class One { public static java.nio.charset.spi.CharsetProvider provider() { Mark.hit(); return null; } } }",
            "java.nio.charset.Charset.availableCharsets();",
            true),
        Way.fromMain(
            "class Setup { public static class Logging { public Logging() { Mark.hit(); } } }",
            "java.util.logging.LogManager.getLogManager();",
            true));
  }

  @ParameterizedTest
  @MethodSource("ways")
  void aSiteIsUnreachableOnlyIfNoWayLeadsThere(Way way) throws IOException {
    Path classes =
        Fixtures.compile(
            temp.resolve("classes"),
            "package p; class Mark { static Object hit() { return new int[1]; } } "
                + way.classes());
    try (Moat moat = Fixtures.cold(classes).world(World.CLOSED).entry(way.entry()).open()) {
      MethodId hit = new MethodId("p.Mark", "hit", "()Ljava/lang/Object;");
      assertEquals(way.reaches(), moat.analyze(hit).sites().get(0).reachable());
    }
  }
}
