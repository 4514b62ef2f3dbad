package dev.moat.tests.local;

import static java.util.Objects.requireNonNull;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.Counting;
import dev.moat.api.MethodFacts;
import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.api.Slot;
import dev.moat.program.Program;
import dev.moat.program.Sources;
import dev.moat.program.input.InputReader;
import dev.moat.program.input.Jdk;
import dev.moat.program.symbol.MethodRef;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Replays counting plans on the traces of generated programs. {@code -Dmoat.counted=N} sets how
 * many.
 */
class CountingPlanTest {
  private static final int PROGRAMS = Integer.getInteger("moat.counted", 150);

  @TempDir static Path temp;
  private static Path classes;

  private static final Map<List<Object>, Counting.Action> ACTIONS = new HashMap<>();
  private static final Map<List<Object>, List<Integer>> ENDS = new HashMap<>();

  /** Moat's plan, with some decisions changed. */
  private record Altered(BiFunction<Counting.Subject, Counting.Action, Counting.Action> change)
      implements CountingMachine.Plan {
    @Override
    public Counting.Action action(
        MethodRef method, int offset, Counting.Subject subject, String argument) {
      return change.apply(subject, ACTIONS.get(Arrays.asList(method, offset, subject, argument)));
    }

    @Override
    public List<Integer> ends(MethodRef method, int site) {
      return ENDS.get(List.of(method, site));
    }
  }

  @BeforeAll
  static void plan() throws IOException {
    classes =
        Fixtures.compile(
            temp.resolve("classes"),
            IntStream.range(0, PROGRAMS).mapToObj(CountedPrograms::source).toArray(String[]::new));
    try (Moat moat = Fixtures.cold(classes).open()) {
      for (MethodId id : moat.methods()) {
        MethodRef method = new MethodRef(id.className(), id.name(), id.descriptor());
        MethodFacts<Integer, Slot> facts = moat.refine(id);
        facts.sites().forEach(site -> ENDS.put(List.of(method, site.start()), site.ends()));
        facts
            .countingPlan()
            .forEach(
                decision ->
                    ACTIONS.put(
                        Arrays.asList(
                            method, decision.statement(), decision.subject(), decision.argument()),
                        decision.action()));
      }
    }
  }

  @Test
  void nothingIsFreedWhileReachableAndNothingAcyclicLeaks() throws Exception {
    long everything = replay(new Altered((subject, action) -> Counting.Action.ATOMIC));
    long planned = replay(new Altered((subject, action) -> action));
    System.out.printf(
        "the plans save %.1f%% of %d retains and releases%n",
        100.0 * (everything - planned) / everything, everything);
    assertTrue(planned < everything);
  }

  @ParameterizedTest
  @EnumSource(names = {"OBJECT", "LOAD", "STORE", "RESULT"})
  void aPlanThatDropsTooMuchIsCaught(Counting.Subject dropped) {
    assertThrows(
        AssertionError.class,
        () ->
            replay(
                new Altered(
                    (subject, action) -> subject == dropped ? Counting.Action.NONE : action)));
  }

  private static long replay(CountingMachine.Plan plan)
      throws IOException, ReflectiveOperationException {
    long operations = 0;
    Jdk jdk = Jdk.running();
    Program program =
        new Program(
            new Sources(List.of(InputReader.read(classes.toString(), jdk)), List.of(), jdk));
    try (URLClassLoader loader = new URLClassLoader(new URL[] {classes.toUri().toURL()})) {
      for (int seed = 0; seed < PROGRAMS; seed++) {
        String entry = "P" + seed + ".class";
        CountingMachine machine =
            new CountingMachine(requireNonNull(program.find("P" + seed)), plan);
        Method main = loader.loadClass("P" + seed).getDeclaredMethod("main");
        main.setAccessible(true);
        assertEquals(main.invoke(null), machine.main(), entry);
        operations += machine.heap.operations;
        machine.heap.audit();
      }
    }
    return operations;
  }
}
