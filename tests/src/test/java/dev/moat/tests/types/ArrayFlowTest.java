package dev.moat.tests.types;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.moat.api.Report;
import dev.moat.api.Scope;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The elements of an array have known classes only while nobody else can fill it. */
class ArrayFlowTest {
  private static final String HOLDER =
      """
      class %1$s {
        private static Sink[] sinks = {new Dropper(), new Dropper()};
        static void run%1$s(int i) { sinks[i].take(new int[1]); }
        %2$s
      }
      """;

  @TempDir Path temp;

  @Test
  void anArrayThatIsConfinedToItsFieldsHoldsWhatIsStoredInIt() throws IOException {
    Map<String, Scope> members = new LinkedHashMap<>();
    members.put("", Scope.FRAME);
    members.put(
        "static void f() { for (Sink s : sinks) s.hashCode(); sinks = new Sink[2]; }", Scope.FRAME);
    members.put(
        "private static Sink[] old; static void f() { old = sinks; old[0] = new Dropper(); }",
        Scope.FRAME);
    for (String leak :
        List.of(
            "static void f() { sinks[0] = new Keeper(); }",
            "public static void f(Sink s) { sinks[0] = s; }",
            "public static void f(Sink[] all) { sinks = all; }",
            "public static Sink[] f() { return sinks; }",
            "public static Sink[] other; static void f() { other = sinks; }",
            "private static Object other; static void f() { other = sinks; ((Sink[]) other)[0] = new Keeper(); }",
            "private static Sink[] old; static void f() { old = sinks; } static void g() { old[0] = new Keeper(); }",
            "static void f(Object[] all) { all[0] = sinks; }",
            "static void f() { java.util.Arrays.fill(sinks, new Keeper()); }",
            "static void f(Sink[] all) { System.arraycopy(all, 0, sinks, 0, 1); }",
            "static void f(boolean b) { Object[] a = b ? sinks : new Object[1]; a[0] = new Keeper(); }",
            "static Runnable f() { Sink[] a = sinks; return () -> a[0] = new Keeper(); }",
            "static class Inner { void f() { sinks[1] = new Keeper(); } }")) {
      members.put(leak, Scope.GLOBAL);
    }
    List<String> variants = List.copyOf(members.keySet());
    Path classes =
        Fixtures.compile(
            temp.resolve("classes"),
            "package p; public interface Sink { void take(Object o); }",
            "package p; class Dropper implements Sink { public void take(Object o) {} }",
            "package p; class Keeper implements Sink { static Object k; public void take(Object o) { k = o; } }",
            variants.stream()
                .map(variant -> HOLDER.formatted("H" + variants.indexOf(variant), variant))
                .collect(Collectors.joining("", "package p; ", "")));
    Report trusting = Fixtures.report(Fixtures.cold(classes).trustFields(true));
    members.forEach(
        (variant, scope) ->
            assertEquals(
                List.of(scope),
                Fixtures.scopes(trusting, "runH" + variants.indexOf(variant)),
                variant));
    Report wary = Fixtures.report(Fixtures.cold(classes));
    assertEquals(List.of(Scope.GLOBAL), Fixtures.scopes(wary, "runH0"));
  }
}
