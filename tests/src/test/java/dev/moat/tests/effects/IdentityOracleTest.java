package dev.moat.tests.effects;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.ClassVerdict;
import dev.moat.api.Moat;
import dev.moat.api.World;
import dev.moat.tests.Fixtures;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Generated programs move objects about and use the identity of some. A twin of each program notes
 * those objects' classes, none of which may be free of identity. {@code -Dmoat.seeds=N} runs more.
 */
class IdentityOracleTest {
  private static final int PROGRAMS = 25;
  private static final int CLASSES = 5;

  /** A hole takes any variable of its kind: {@code $o} an object, {@code $l} a list, and so on. */
  private static final List<String> MOVES =
      List.of(
          "$o = $o;",
          "kept = $o;",
          "$o = kept;",
          "$b.item = $o;",
          "$o = $b.item;",
          "$o = $b.swap($o);",
          "$b = new Other();",
          "$o = Box.class.getDeclaredField(\"item\").get($b);",
          "$o = $b.getClass().getDeclaredMethod(\"swap\", Object.class).invoke($b, 0);",
          "$l.add($o);",
          "$l.add($o);",
          "$o = $l.get($l.size() - 1);",
          "$l = $l;",
          "$l.addAll($l);",
          "$l = new ArrayList<>($l);",
          "$l = $l.subList(0, 1);",
          "$o = $l;",
          "$l = (List<Object>) $o;",
          "$a[0] = $o;",
          "$o = $a[0];",
          "$a = $a.clone();",
          "$l = Arrays.asList($a);",
          "$l.set(0, $o);",
          "$a = $l.toArray();",
          "System.arraycopy($a, 0, $a, 0, 1);",
          "$m.put(1, $o);",
          "$o = $m.get(1);",
          "$l = new ArrayList<>($m.values());",
          "$o = Optional.of($o).orElse($o);",
          "{ Object k = $o; $o = $m.computeIfAbsent(2, key -> k); }",
          "{ Object k = $o; Supplier<Object> s = () -> k; $o = s.get(); }",
          "$l.forEach($b::swap);",
          "{ List<Object> k = $l; $l.stream().forEach(e -> k.add(e)); }",
          "for (Object e : $l) $o = e;",
          "{ Object k = $o; $l.replaceAll(e -> k); }",
          "try { throw new Carrier($o); } catch (Carrier e) { $o = e.item; }",
          "{ Object p = $o, q = $o; if (p == q || p.equals(q)) count++; }");

  private static final List<String> USES =
      List.of(
          "{ Object u = $o; synchronized (u) { /*use u*/ } }",
          "{ Object u = $o, w = $o; if (u == w) count++; if (u != null && w != null) { /*use u*/ /*use w*/ } }",
          "{ Object u = $o; count += System.identityHashCode(u); /*use u*/ }",
          "{ Object u = $o; new java.lang.ref.WeakReference<>(u); /*use u*/ }",
          "{ List<Object> k = $l; Collections.newSetFromMap(new IdentityHashMap<>()).addAll(k); for (Object u : k) { /*use u*/ } }",
          "$l.forEach(u -> { synchronized (u) { /*use u*/ } });");

  @Test
  void noObjectOfAFreeClassHasItsIdentityUsed(@TempDir Path temp) throws Exception {
    int free = 0;
    int used = 0;
    for (int seed = 0; seed < Integer.getInteger("moat.seeds", 1); seed++) {
      Random random = new Random(seed);
      List<String> sources =
          IntStream.range(0, PROGRAMS).mapToObj(number -> generate("P" + number, random)).toList();
      Path analysed =
          Fixtures.compile(temp.resolve("analysed" + seed), sources.toArray(String[]::new));
      Path watched =
          Fixtures.compile(
              temp.resolve("watched" + seed),
              sources.stream()
                  .map(
                      source ->
                          source.replaceAll(
                              "/\\*use (\\w+)\\*/", "USED.add($1.getClass().getName());"))
                  .toArray(String[]::new));
      Set<String> seen = run(watched);
      try (Moat moat = Fixtures.cold(analysed).world(World.CLOSED).open()) {
        for (ClassVerdict verdict : moat.effects().ofInputClasses()) {
          boolean isUsed = seen.contains(verdict.className());
          assertFalse(verdict.identityFree() && isUsed, () -> verdict + "\n" + sources);
          free += verdict.identityFree() && verdict.className().contains("$K") ? 1 : 0;
          used += isUsed ? 1 : 0;
        }
      }
    }
    System.out.println("identity: " + free + " classes free, " + used + " seen used");
    assertTrue(free > PROGRAMS && used > PROGRAMS / 2, free + " free, " + used + " used");
  }

  private static Set<String> run(Path classes) throws Exception {
    Set<String> used = new HashSet<>();
    try (URLClassLoader loader = new URLClassLoader(new URL[] {classes.toUri().toURL()}, null)) {
      for (int number = 0; number < PROGRAMS; number++) {
        loader.loadClass("P" + number).getMethod("run", Set.class).invoke(null, used);
      }
    }
    return used;
  }

  private static String generate(String name, Random random) {
    StringBuilder source =
        new StringBuilder(
            """
        import java.util.*;
        import java.util.function.*;
        public class %s {
          static Set<String> USED; static Object kept; static int count;
          static class Box { Object item; Object swap(Object o) { Object old = item; item = o; return old; } }
          static class Other extends Box { Object swap(Object o) { kept = o; return o; } }
          static class Carrier extends RuntimeException { final Object item; Carrier(Object o) { item = o; } }
        """
                .formatted(name));
    IntStream.range(0, CLASSES).forEach(k -> source.append("record K" + k + "(int x) {}\n"));
    source.append("public static void run(Set<String> used) { USED = used;\n");
    for (int k = 0; k < CLASSES; k++) {
      source.append(
          "Object o@ = new K@(1); List<Object> l@ = new ArrayList<>(List.of(0)); Object[] a@ = {0}; Box b@ = new Box(); Map<Object, Object> m@ = new HashMap<>();\n"
              .replace("@", "" + k));
    }
    source.append("for (int turn = 0; turn < 4; turn++) {\n");
    for (int i = 0; i < 14; i++) {
      List<String> choices = i % 7 == 6 ? USES : MOVES;
      String statement =
          Pattern.compile("\\$(\\w)")
              .matcher(choices.get(random.nextInt(choices.size())))
              .replaceAll(hole -> hole.group(1) + random.nextInt(CLASSES));
      source.append(
          "try { " + statement + " } catch (Exception | StackOverflowError failed) { count++; }\n");
    }
    return source.append("} } }").toString();
  }
}
