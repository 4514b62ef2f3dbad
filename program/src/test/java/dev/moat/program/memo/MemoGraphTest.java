package dev.moat.program.memo;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.moat.program.codec.Digest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A spreadsheet stands for the program: a cell is a number, or the larger of two other cells. */
class MemoGraphTest {
  private final Map<String, String> cells = new TreeMap<>();
  private final Map<String, byte[]> pages = new HashMap<>();
  private final List<String> computed = new ArrayList<>();
  private byte[] saved;
  private int damage;

  @BeforeEach
  void fill() {
    cells.putAll(Map.of("a", "1", "b", "5", "c", "2", "ab", "a b", "top", "ab c", "other", "c c"));
    assertEquals(5, run("top", "other"));
  }

  @Test
  void anUnchangedProgramIsNotEvenSetUp() {
    assertEquals(5, run("top"));
    assertEquals(List.of(), computed);
  }

  @Test
  void anEditReachesItsReadersAlone() {
    cells.put("a", "7");
    assertEquals(7, run("top", "other"));
    assertEquals(List.of("set-up", "a", "ab", "top"), computed);
  }

  @Test
  void itStopsWhereAResultComesOutTheSame() {
    cells.put("a", "3");
    assertEquals(5, run("top"));
    assertEquals(List.of("set-up", "a", "ab"), computed);

    // What was let stand now rests on the new results.
    cells.put("a", "9");
    assertEquals(9, run("top"));
  }

  @Test
  void aSuspectThatNobodyWantedIsNotSavedAsSound() {
    cells.put("a", "7");
    cells.put("new", "0");
    run("new");
    assertEquals(7, run("top"));
  }

  @Test
  void aMemoPassesOnWhatItReadToItsSecondReader() {
    cells.putAll(Map.of("first", "@a", "second", "@a"));
    run("first", "second");
    cells.put("a", "4");
    assertEquals(4, run("second"));
  }

  @Test
  void aFactOutdatesItsReadersOnlyIfItDiffers() {
    cells.put("size", "#");
    assertEquals(7, run("size"));
    cells.put("a", "3");
    assertEquals(7, run("size"));
    assertEquals(List.of("set-up"), computed);
    cells.put("more", "0");
    assertEquals(8, run("size"));
  }

  @Test
  void aLookAtEverythingIsOutdatedByAnyEdit() {
    cells.put("text", "*");
    int before = run("text");
    cells.put("a", "100");
    assertEquals(before + 2, run("text"));
  }

  @Test
  void whatSettingUpReadOutdatesEverything() {
    cells.put("option", "1");
    run("other");
    assertEquals(List.of("set-up", "other", "c"), computed);
  }

  @Test
  void aLostValueIsComputedAgainAndStillLeadsToItsReads() {
    pages.clear();
    assertEquals(5, run("ab"));
    cells.put("a", "7");
    assertEquals(7, run("top"));
    assertEquals(0, damage);
  }

  @Test
  void aTruncatedSnapshotIsReportedAndIgnored() {
    saved = Arrays.copyOf(saved, saved.length / 2);
    assertEquals(5, run("top"));
    assertEquals(1, damage);
  }

  @Test
  void aProbeThatFailsOutdatesItsReaders() {
    cells.put("bad", "4");
    assertEquals(4, run("bad"));
    cells.put("a", "3");
    assertEquals(4, run("bad"));
    assertEquals(List.of("set-up", "bad"), computed);
  }

  @Test
  void twoMemosCannotShareAName() {
    MemoGraph graph = new MemoGraph();
    graph.record(new Pages(), MemoGraph.hash(cells));
    graph.fact("twin", () -> 1, Object::toString);
    assertThrows(IllegalStateException.class, () -> graph.fact("twin", () -> 2, Object::toString));
  }

  /** Asks for some cells in a new process, and gives the first. */
  private int run(String... asked) {
    computed.clear();
    MemoGraph graph = new MemoGraph();
    Snapshot snapshot = graph.record(new Pages(), MemoGraph.hash(cells));
    Sheet sheet = new Sheet(graph);
    if (saved != null) {
      snapshot.restore(saved, true, sheet::setUp);
    }
    List<Integer> values = Arrays.stream(asked).map(sheet::value).toList();
    byte[] next = snapshot.save();
    saved = next == null ? saved : next;
    return values.get(0);
  }

  private final class Sheet {
    private final MemoGraph graph;
    private final Probe texts;
    private final Supplier<Integer> size;
    private final Memo<String, String> values;
    private final Memo<String, String> remembered;
    private boolean isSetUp;

    Sheet(MemoGraph graph) {
      this.graph = graph;
      this.texts = new Probe(graph, "texts", null, (cell, none) -> hash(cell));
      this.size = graph.fact("size", cells::size, Object::toString);
      this.values = new Memo<>(graph, "values", ValueCodec.STRING, ValueCodec.STRING, this::value);
      this.remembered = new Memo<>(graph);
    }

    private Digest hash(String cell) {
      if (cell.equals("bad")) {
        throw new IllegalStateException(cell);
      }
      return MemoGraph.hash(cells.get(cell));
    }

    void setUp() {
      if (!isSetUp) {
        isSetUp = true;
        computed.add("set-up");
        graph.setUp(() -> text("option"));
      }
    }

    int value(String cell) {
      return Integer.parseInt(values.get(cell, () -> String.valueOf(evaluate(cell))));
    }

    private String text(String cell) {
      texts.read(cell, 0);
      return cells.getOrDefault(cell, "");
    }

    private Object evaluate(String cell) {
      setUp();
      computed.add(cell);
      String[] words = text(cell).split(" ", 2);
      if (words.length == 2) {
        return Math.max(value(words[0]), value(words[1]));
      }
      String rest = words[0].substring(1);
      return switch (words[0].charAt(0)) {
        case '@' -> remembered.get(rest, () -> text(rest));
        case '#' -> size.get();
        case '*' -> {
          graph.readEverything();
          yield cells.toString().length();
        }
        default -> words[0];
      };
    }
  }

  private final class Pages implements ValueStore {
    @Override
    public void add(String page, long slot, byte[] value) {
      pages.put(page + " " + slot, value);
    }

    @Override
    public List<byte[]> find(String page, long slot) {
      byte[] value = pages.get(page + " " + slot);
      return value == null ? List.of() : List.of(value);
    }

    @Override
    public void reportDamage() {
      damage++;
    }
  }
}
