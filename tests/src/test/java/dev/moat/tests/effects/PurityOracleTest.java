package dev.moat.tests.effects;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.MethodEffects;
import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.api.Purity;
import dev.moat.tests.Fixtures;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs generated methods on a heap of the test's own, and holds what they do against their effects.
 * {@code -Dmoat.seeds=N} runs more programs.
 */
class PurityOracleTest {
  private static final int METHODS = 60;
  private static final String HEAP =
      """
      import java.util.*;
      import java.util.function.*;
      class N {
        int v; N next; int[] cells = new int[1]; List<N> list = new ArrayList<>(); final N fixed;
        N(N fixed) { this.fixed = fixed; }
        int visit(N other) { return 1; }
        N pick(N other) { return this; }
        synchronized void hold() { /*lock this*/ }
      }
      class Writer extends N { Writer() { super(null); } int visit(N other) { return ++other.v; } }
      class Picker extends N { Picker() { super(null); } N pick(N other) { return other.next; } }
      class Quiet { static final N ONE = new N(null); }
      class Noisy { static final int ONE = ++G.count; }
      class G {
        static int count; static N root; static List<N> all = new ArrayList<>(); static Set<Object> locked = new HashSet<>();
        static int apply(ToIntFunction<N> f, N n) { return f.applyAsInt(n); }
        static N map(UnaryOperator<N> f, N n) { return f.apply(n); }
        static N last(N n) { for (int i = 0; i < 3 && n.next != null; i++) n = n.next; return n; }
        static void link(N a, N b) { a.next = b; }
      }
      """;

  /** Two heaps of a seed differ in all but their final fields. */
  private static final String DRIVER =
      """
      import java.util.*;
      public class Driver {
        public static List<Object> run(String name, int variant) throws Exception {
          for (int i = 0; i < 8; i++) G.all.add(i == 2 ? new Writer() : i == 3 ? new Picker() : new N(i < 4 ? null : G.all.get(i - 3)));
          Random random = new Random(variant);
          for (N n : G.all) { n.v = random.nextInt(1000); n.next = G.all.get(random.nextInt(8)); n.cells[0] = random.nextInt(1000); n.list.add(n.next); }
          G.count = random.nextInt(1000); G.root = G.all.get(random.nextInt(8));
          Map<String, List<Object>> before = state();
          Object outcome;
          try {
            outcome = M.class.getDeclaredMethod(name, N.class, N.class, int.class).invoke(null, G.all.get(7), G.all.get(name.hashCode() % 2 == 0 ? 7 : 5), 2);
          } catch (java.lang.reflect.InvocationTargetException e) { outcome = e.getCause().getClass(); }
          Set<String> written = new TreeSet<>();
          state().forEach((field, values) -> { if (!values.equals(before.get(field))) written.add(field); });
          return List.of(outcome, written, !Collections.disjoint(G.locked, G.all));
        }
        static Map<String, List<Object>> state() {
          Map<String, List<Object>> state = new HashMap<>(Map.of("G#count", List.of(G.count), "G#root", Arrays.asList(G.root)));
          state.put("N#v", G.all.stream().<Object>map(n -> n.v).toList());
          state.put("N#next", G.all.stream().<Object>map(n -> n.next).toList());
          state.put("N#cells", G.all.stream().<Object>map(n -> n.cells).toList());
          state.put("[]", G.all.stream().<Object>map(n -> n.cells == null ? 0 : n.cells[0]).toList());
          state.put("java.util.ArrayList#size", G.all.stream().<Object>map(n -> n.list.size()).toList());
          return state;
        }
      }
      """;

  /** {@code $} is any variable, and {@code #} an earlier method or the same one. */
  private static final List<String> STATEMENTS =
      List.of(
          "$ = new N($);",
          "$ = new N(null);",
          "$ = new Writer();",
          "$ = new Picker();",
          "$ = $;",
          "if (n > 1) $ = $;",
          "$ = $.next;",
          "$ = $.fixed;",
          "$ = G.root;",
          "$ = G.last($);",
          "$ = $.pick($);",
          "$ = $.list.get(0);",
          "$.next = $;",
          "G.link($, $);",
          "$.list.add($);",
          "$.v += 1;",
          "$.cells[0] += 1;",
          "r += $.v;",
          "r += $.cells[0];",
          "System.arraycopy($.cells, 0, $.cells, 0, 1);",
          "r += $.visit($);",
          "$.hold();",
          "r += G.count;",
          "r += Noisy.ONE;",
          "r += Quiet.ONE == $ ? 1 : 2;",
          "r += 7 / n;",
          "for (N e : $.list) r += e.v;",
          "r += G.apply(e -> e.v++, $);",
          "r += G.apply(e -> 3, $);",
          "$ = G.map(e -> e.next, $);",
          "{ N k = $; $ = G.map(e -> k, $); }",
          "{ N k = $; r += G.apply(e -> { k.next = e; return 1; }, $); }",
          "{ N[] box = {$, $}; $ = box[n & 1]; }",
          "{ N k = $; synchronized (k) { /*lock k*/ } }",
          "try { $ = $.next.next; } catch (RuntimeException e) { $.v = -1; }",
          "if (n > 0) r += #($, $, n - 1);",
          "if (n > 0) r += #($, $, n - 1);",
          "if (n > 0) r += #($, $, n - 1);");

  @Test
  void noRunContradictsTheEffects(@TempDir Path temp) throws Exception {
    Map<Purity, Integer> claims = new EnumMap<>(Purity.class);
    int caught = 0;
    for (int seed = 0; seed < Integer.getInteger("moat.seeds", 1); seed++) {
      String methods = generate(new Random(seed));
      Path analysed = Fixtures.compile(temp.resolve("analysed" + seed), HEAP, methods);
      Path watched =
          Fixtures.compile(temp.resolve("watched" + seed), watch(HEAP), watch(methods), DRIVER);
      try (Moat moat = Fixtures.cold(analysed).open()) {
        for (MethodId method :
            moat.methods("M").stream().filter(id -> id.name().startsWith("m")).toList()) {
          List<List<?>> runs = List.of(run(watched, method, 1), run(watched, method, 2));
          MethodEffects effects = moat.effects().of(method);
          assertEquals(
              Optional.empty(),
              contradiction(effects, runs),
              () -> method + " " + effects + "\n" + methods);
          claims.merge(effects.purity(), 1, Integer::sum);
          caught +=
              contradiction(
                          new MethodEffects(Purity.PURE, List.of(), List.of(), List.of(), false),
                          runs)
                      .isPresent()
                  ? 1
                  : 0;
        }
      }
    }
    System.out.println("purity: " + claims + ", of which a false claim would show in " + caught);
    assertTrue(claims.size() == 3 && Collections.min(claims.values()) > 5, claims.toString());
    assertTrue(caught > claims.get(Purity.IMPURE) / 2, "runs show too little: " + caught);
  }

  private static Optional<String> contradiction(MethodEffects effects, List<List<?>> runs) {
    for (List<?> run : runs) {
      Set<?> written = (Set<?>) run.get(1);
      if (!effects.writes().contains("*") && !effects.writes().containsAll(written)) {
        return Optional.of("writes " + written);
      }
      if (effects.purity() != Purity.IMPURE && (!written.isEmpty() || run.get(2).equals(true))) {
        return Optional.of("writes or locks");
      }
      if (effects.alwaysReturns() && run.get(0) instanceof Class) {
        return Optional.of("throws");
      }
    }
    return effects.purity() == Purity.PURE && !runs.get(0).get(0).equals(runs.get(1).get(0))
        ? Optional.of("reads")
        : Optional.empty();
  }

  /** Each run has classes of its own, so that their initialisers run in it. */
  private static List<?> run(Path classes, MethodId method, int variant) throws Exception {
    try (URLClassLoader loader = new URLClassLoader(new URL[] {classes.toUri().toURL()}, null)) {
      return (List<?>)
          loader
              .loadClass("Driver")
              .getMethod("run", String.class, int.class)
              .invoke(null, method.name(), variant);
    }
  }

  private static String watch(String source) {
    return source.replaceAll("/\\*lock (\\w+)\\*/", "G.locked.add($1);");
  }

  private static String generate(Random random) {
    StringBuilder source = new StringBuilder("class M {\n");
    for (int i = 0; i < METHODS; i++) {
      int number = i;
      source.append(
          "static int m"
              + i
              + "(N a, N b, int n) { int r = 0; N x = new N(a), y = new N(x), z = new N(null); x.next = z; ");
      for (int left = 1 + random.nextInt(5); left > 0; left--) {
        source.append(
            Pattern.compile("[$#]")
                .matcher(STATEMENTS.get(random.nextInt(STATEMENTS.size())))
                .replaceAll(
                    hole ->
                        hole.group().equals("#")
                            ? "m" + random.nextInt(number + 1)
                            : String.valueOf("abxxyyzz".charAt(random.nextInt(8)))));
      }
      source.append(" return r; }\n");
    }
    return source.append("}").toString();
  }
}
