package dev.moat.tests.html;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.EscapeGraph;
import dev.moat.api.Moat;
import dev.moat.api.Route;
import dev.moat.api.SiteVerdict;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The graphs that the page draws, as the library gives them. */
class EscapeGraphTest {
  private static final String CASES =
      """
      class Cases {
        static final Cases SHARED = new Cases();
        Object left;
        Object right;
        static Object kept;
        static void use(Object o) {}
        static void intoShared() { SHARED.left = new int[1]; }
        static void twoFields() { Cases c = new Cases(); c.left = c.right = new int[1]; }
        static void readBack() { Cases c = new Cases(); c.left = new int[1]; kept = c.left; }
        static Runnable captured() { int[] a = new int[1]; return () -> use(a); }
        static void fourCalls() { Object a = new int[1]; use(a); use(a); use(a); use(a); }
        static void fiveCalls() { Object a = new int[1]; use(a); use(a); use(a); use(a); use(a); }
      }
      """;

  @TempDir static Path temp;
  private static Moat moat;

  @BeforeAll
  static void open() throws IOException {
    moat =
        Fixtures.cold(Pages.compileShop(temp), Fixtures.compile(temp.resolve("cases"), CASES))
            .open();
  }

  @AfterAll
  static void close() {
    moat.close();
  }

  @Test
  void aTraceGoesThroughItsHolderAndTheFirstAndLastOfItsCalls() {
    assertEquals(
        List.of(
            "Cart$Item -content-> new Cart$Box [STATIC]",
            "new Cart$Box --> Log.record [STATIC]",
            "Log.record -2 calls-> Log.keep [STATIC]",
            "Log.keep -latest-> static [STATIC]"),
        edges("audit", "Item"));
  }

  @Test
  void anObjectThatStaysHasHoldersAndCallsButNoWayOut() {
    assertEquals(
        List.of("Cart$Item -content-> new Cart$Box []", "Cart$Item --> Cart.weigh []"),
        edges("lent", "Item"));
    assertEquals(List.of(), edges("local", "int[]"));
    assertEquals(List.of("int[] -left, right-> new Cases []"), edges("twoFields", "int[]"));
  }

  @Test
  void routesShareTheirHolders() {
    assertEquals(
        List.of(
            "Cart$Item -last-> this [PARAM, RETURN]",
            "this --> param [PARAM]",
            "this -read last-> return [RETURN]"),
        edges("add", "Item"));
  }

  @Test
  void holdersAreNamedForWhatTheyAre() {
    assertEquals(
        List.of("int[] -left-> shared object [STATIC]", "shared object --> static [STATIC]"),
        edges("intoShared", "int[]"));
    assertEquals(
        List.of("int[] -capture-> new lambda [RETURN]", "new lambda --> return [RETURN]"),
        edges("captured", "int[]"));
    assertEquals(
        List.of("int[] -left-> new Cases [STATIC]", "new Cases -read left, kept-> static [STATIC]"),
        edges("readBack", "int[]"));
  }

  @Test
  void itSaysWhenCallsAreLeftOut() {
    assertEquals(4, edges("fourCalls", "int[]").size());
    assertFalse(graph("fourCalls", "int[]").truncated());
    assertEquals(4, edges("fiveCalls", "int[]").size());
    assertTrue(graph("fiveCalls", "int[]").truncated());
  }

  @Test
  void everyGraphOfARealJarAgreesWithItsVerdictAndItsTraces() {
    try (Moat real = Fixtures.warm(Fixtures.corpus("gson-2.11.0")).threads(3).open()) {
      List<SiteVerdict> sites = sites(real);
      List<EscapeGraph> graphs = real.graphs(sites);
      assertEquals(791, sites.size());
      for (int i = 0; i < sites.size(); i++) {
        SiteVerdict site = sites.get(i);
        EscapeGraph graph = graphs.get(i);
        assertEquals(site.position(), graph.nodes().get(0).position());
        assertEquals(real.explain(site), graph.traces());
        assertEquals(graph.nodes().size(), reached(graph, edge -> true).size(), site::toString);
        for (Route route : Route.values()) {
          boolean leaves =
              reached(graph, edge -> edge.routes().contains(route)).stream()
                  .map(graph.nodes()::get)
                  .anyMatch(
                      node ->
                          node.kind() == EscapeGraph.Kind.EXIT
                              && node.label().equals(route.label()));
          assertEquals(site.routes().contains(route), leaves, site::toString);
        }
      }
    }
  }

  private static Set<Integer> reached(EscapeGraph graph, Predicate<EscapeGraph.Edge> allowed) {
    Set<Integer> reached = new HashSet<>(Set.of(0));
    for (int round = 0; round < graph.nodes().size(); round++) {
      for (EscapeGraph.Edge edge : graph.edges()) {
        if (allowed.test(edge) && reached.contains(edge.from())) {
          reached.add(edge.to());
        }
      }
    }
    return reached;
  }

  private static List<SiteVerdict> sites(Moat program) {
    return program.report().methods().stream().flatMap(method -> method.sites().stream()).toList();
  }

  private static EscapeGraph graph(String method, String type) {
    List<SiteVerdict> chosen =
        sites(moat).stream()
            .filter(site -> site.position().method().name().equals(method))
            .filter(site -> site.type().endsWith(type))
            .toList();
    assertEquals(1, chosen.size());
    return moat.graphs(chosen).get(0);
  }

  private static List<String> edges(String method, String type) {
    EscapeGraph graph = graph(method, type);
    return graph.edges().stream()
        .map(
            edge ->
                "%s -%s-> %s %s"
                    .formatted(
                        graph.nodes().get(edge.from()).label(),
                        edge.label(),
                        graph.nodes().get(edge.to()).label(),
                        edge.routes()))
        .toList();
  }
}
