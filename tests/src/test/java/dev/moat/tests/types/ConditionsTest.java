package dev.moat.tests.types;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.Condition;
import dev.moat.api.ConditionalScope;
import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.api.MoatBuilder;
import dev.moat.api.MoatException;
import dev.moat.api.Route;
import dev.moat.api.Scope;
import dev.moat.api.SiteVerdict;
import dev.moat.api.World;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Conditional verdicts, entry points, and calls with many targets. */
class ConditionsTest {
  private static final String SINK = "package p; public interface Sink { void take(Object o); }";
  private static final String QUIET =
      "package p; public final class Quiet implements Sink { public void take(Object o) {} }";
  private static final String KEEPER =
      "package p; public final class Keeper implements Sink { static Object k; public void take(Object o) { k = o; } }";
  private static final MethodId RUN = new MethodId("p.User", "run", "()V");

  @TempDir Path temp;

  @Test
  void aPrivateFieldGivesAConditionOnThatField() throws IOException {
    try (Moat moat =
        user("private final Sink sink = make(); static Sink make() { return new Quiet(); }")
            .open()) {
      assertEquals(Scope.GLOBAL, site(moat).scope());
      assertEquals(
          new ConditionalScope(
              Scope.FRAME, List.of(new Condition.OfField("p.User", "sink", List.of("p.Quiet")))),
          site(moat).conditional());
    }
  }

  @Test
  void aConditionThatIsAssumedIsNoLongerListed() throws IOException {
    try (Moat moat = user("private final Sink sink = new Quiet();").trustFields(true).open();
        Moat rewriting = moat.forRewriting()) {
      assertEquals(Scope.FRAME, site(moat).scope());
      assertNull(site(moat).conditional());
      assertTrue(moat.report().assumptions().get(0).contains("reflection"));
      assertEquals(Scope.GLOBAL, site(rewriting).scope());
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "public Sink sink = new Quiet();",
        "private Sink sink; public void set(Sink s) { sink = s; } void init() { set(new Quiet()); }",
        "@java.lang.annotation.Retention(java.lang.annotation.RetentionPolicy.RUNTIME) @interface Inject {} @Inject private Sink sink = new Quiet();"
      })
  void aFieldThatOthersMayWriteIsNotTrusted(String members) throws IOException {
    try (Moat moat = user(members, false).trustFields(true).open()) {
      assertEquals(Scope.GLOBAL, site(moat).scope());
      Condition.OfReceiver only =
          (Condition.OfReceiver) site(moat).conditional().conditions().get(0);
      assertEquals(RUN, only.call().method());
      assertEquals(List.of("p.Quiet"), only.classes());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"@Inject void set(Sink s)", "void set(@Inject Sink s)"})
  void anInjectorMayPassAnythingToAnAnnotatedMethod(String setter) throws IOException {
    String members =
        "@java.lang.annotation.Retention(java.lang.annotation.RetentionPolicy.RUNTIME) @interface Inject {}"
            + " private Sink sink; %s { sink = s; } void init() { set(new Quiet()); }";
    try (Moat moat = user(members.formatted(setter)).trustFields(true).open()) {
      assertEquals(Scope.GLOBAL, site(moat).scope());
      assertTrue(site(moat).conditional().conditions().get(0) instanceof Condition.OfReceiver);
    }
  }

  @Test
  void theFinalFieldOfABeanGivesAConditionThatIsNeverAssumed() throws IOException {
    Path classes =
        Fixtures.compile(
            temp.resolve("bean"),
            """
            import java.lang.annotation.*;
            import java.util.*;
            @Retention(RetentionPolicy.RUNTIME) @interface Service {}
            @Service class Shop {
              private final List<Object> stock = new ArrayList<>();
              public boolean has() { return stock.contains(new int[1]); }
            }
            """);
    try (Moat moat = Fixtures.cold(classes).trustFields(true).open()) {
      SiteVerdict site = moat.analyze(new MethodId("Shop", "has", "()Z")).sites().get(0);
      assertEquals(Scope.GLOBAL, site.scope());
      assertEquals(
          List.of(new Condition.OfField("Shop", "stock", List.of("java.util.ArrayList"))),
          site.conditional().conditions());
    }
  }

  @Test
  void aClassThatKeepsTheObjectLeavesNoCondition() throws IOException {
    try (Moat moat =
        user("private Sink sink = new Quiet(); void swap() { sink = new Keeper(); }").open()) {
      assertNull(site(moat).conditional());
    }
  }

  @Test
  void aStaticFinalFieldNeedsNoCondition() throws IOException {
    try (Moat moat =
        user("static final Sink sink = java.util.Objects.requireNonNull(new Quiet());").open()) {
      assertEquals(Scope.FRAME, site(moat).scope());
    }
  }

  @Test
  void onlyCodeThatIsReachedBringsClasses() throws IOException {
    MoatBuilder builder =
        user("""
                Sink sink = new Quiet();
                public static void main(String[] arguments) { new User().run(); }
                public static void other() { User user = new User(); user.sink = new Keeper(); user.run(); }
                static void unused(User user) { user.sink.take(new int[1]); }
                """)
            .world(World.CLOSED)
            .entry("p.User");
    try (Moat moat = builder.open()) {
      assertEquals(Scope.FRAME, site(moat).scope());
      assertTrue(site(moat).reachable());
      SiteVerdict unused =
          moat.analyze(new MethodId("p.User", "unused", "(Lp/User;)V")).sites().get(0);
      assertFalse(unused.reachable());
      assertEquals(Scope.GLOBAL, unused.scope());
    }
    try (Moat moat = builder.entry("p.User#other").open()) {
      assertEquals(Scope.GLOBAL, site(moat).scope());
    }
    assertTrue(
        assertThrows(MoatException.class, builder.entry("p.User#absent")::open)
            .getMessage()
            .contains("p.User#absent"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "private Sink sink = new Quiet(); void swap() { %s } | ; | sink = new Keeper();",
        "private Sink sink = new Quiet(); void swap() { sink = new %s(); } | Quiet | Keeper",
        "private Sink sink = make(); static Sink make() { return new %s(); } | Quiet | Keeper",
        "%s private Sink sink = new Quiet(); | '' | @Inject"
      })
  void anEditThatLetsAnotherClassIntoAFieldWithdrawsTheVerdict(
      String declarations, String before, String after) throws IOException {
    String members =
        "@java.lang.annotation.Retention(java.lang.annotation.RetentionPolicy.RUNTIME)"
            + " @interface Inject {} "
            + declarations;
    try (Moat moat = user(members.formatted(before)).trustFields(true).open()) {
      assertEquals(Scope.FRAME, site(moat).scope());
      user(members.formatted(after));
      moat.replaceClass(Files.readAllBytes(temp.resolve("classes/p/User.class")));
      assertEquals(Scope.GLOBAL, site(moat).scope());
    }
  }

  @ParameterizedTest
  @CsvSource({"'', FRAME", "k = o;, GLOBAL"})
  void manyTargetsAreJoined(String last, Scope scope) throws IOException {
    String states =
        IntStream.range(0, 20)
            .mapToObj(i -> "S" + i + " { void take(Object o) {} },")
            .collect(Collectors.joining());
    Path classes =
        Fixtures.compile(
            temp.resolve("classes"),
            "package p; enum State { %s LAST { void take(Object o) { %s } }; static Object k; abstract void take(Object o); }"
                .formatted(states, last),
            "package p; class User { State state; void run() { state.take(new int[1]); } }");
    try (Moat moat = Fixtures.cold(classes).open()) {
      assertEquals(scope, site(moat).scope());
      assertFalse(site(moat).routes().contains(Route.UNKNOWN_CALL));
    }
  }

  private MoatBuilder user(String members) throws IOException {
    return user(members, true);
  }

  private MoatBuilder user(String members, boolean withKeeper) throws IOException {
    String user =
        "package p; public class User { " + members + " void run() { sink.take(new int[1]); } }";
    Path classes = temp.resolve("classes");
    return Fixtures.cold(
        withKeeper
            ? Fixtures.compile(classes, SINK, QUIET, KEEPER, user)
            : Fixtures.compile(classes, SINK, QUIET, user));
  }

  private static SiteVerdict site(Moat moat) {
    return moat.analyze(RUN).sites().get(0);
  }
}
