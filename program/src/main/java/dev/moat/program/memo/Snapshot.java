package dev.moat.program.memo;

import static java.util.Objects.requireNonNull;

import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Digest;
import dev.moat.program.codec.Encoder;
import dev.moat.program.memo.MemoNode.Location;
import dev.moat.program.memo.MemoNode.Question;
import dev.moat.program.memo.MemoNode.Standing;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * The stored results of a program and the graph below them: what an earlier run left, as far as it
 * still holds, and what this run adds. Thread-safe.
 *
 * <p>It may start from the snapshot of any program with the same JDK and options, since all else
 * that a result rests on is a probe. A result is <em>stale</em> if a probe that it read gives
 * another answer, and <em>suspect</em> if it read a stale or suspect one. A suspect is judged when
 * it is wanted: the stale results below it are computed again, and if they come out as they were,
 * it holds.
 */
public final class Snapshot {
  /** Deeper than this a suspect is computed again, which needs no stack. */
  private static final int MAX_DEPTH = 200;

  final ValueStore store;

  private final MemoGraph graph;
  private final Digest program;
  private final String run;
  private final Map<String, StoredNodes> tables = new ConcurrentHashMap<>();
  private final Set<MemoNode> used = ConcurrentHashMap.newKeySet();
  private volatile boolean keepsUnused = true;
  private volatile boolean reused;
  private volatile boolean unsaved;

  Snapshot(MemoGraph graph, ValueStore store, Digest program) {
    this.graph = graph;
    this.store = store;
    this.program = program;
    // No class has a semicolon at the start of its name, so no page is taken for one.
    this.run =
        ";"
            + new Encoder()
                .digest(program)
                .number(ThreadLocalRandom.current().nextLong())
                .toDigest();
  }

  /**
   * Takes over what an earlier run {@linkplain #save saved}, before anything is asked.
   *
   * @param ofThisProject false if it is another's, of which only what gets used is saved again
   * @param settingUp sets up the analysis and its probes, which an unchanged program can do without
   */
  public void restore(byte[] saved, boolean ofThisProject, Runnable settingUp) {
    SnapshotCodec.Contents earlier;
    try {
      earlier = SnapshotCodec.read(new Decoder(saved), graph.everything);
    } catch (RuntimeException malformed) {
      store.reportDamage();
      return;
    }
    if (!earlier.program().equals(program)) {
      settingUp.run();
      if (!markChanges(earlier)) {
        return;
      }
    }
    keepsUnused = ofThisProject;
    for (MemoNode node : earlier.nodes()) {
      Location location = node.location;
      if (location != null) {
        table(location.table()).inherit(node);
      }
    }
  }

  /** One pass, since a node comes after all that it read. False if nothing of it holds. */
  private boolean markChanges(SnapshotCodec.Contents earlier) {
    Set<MemoNode> changed = new HashSet<>(Set.of(graph.everything));
    for (MemoNode node : earlier.nodes()) {
      Question question = node.question;
      if (question == null) {
        markReader(node);
      } else if (changed.contains(node.reads[0]) && !askAgain(node, question)) {
        changed.add(node);
        node.standing = Standing.STALE;
      } else if (node.reads[0].successor != null) {
        node.reads[0] = node.reads[0].successor;
      }
    }
    return earlier.setup().isCurrent();
  }

  /** If the answer is the same, the node gives way to that of this run. */
  private boolean askAgain(MemoNode node, Question question) {
    Probe probe = graph.probes.get(question.probe);
    if (probe == null) {
      return false;
    }
    MemoNode fresh = probe.node(question.subject, question.detail);
    if (!probe.answerOf(requireNonNull(fresh.question)).equals(question.answer)) {
      return false;
    }
    node.successor = fresh;
    return true;
  }

  private void markReader(MemoNode node) {
    for (int i = 0; i < node.reads.length; i++) {
      MemoNode read = node.reads[i];
      MemoNode successor = read.successor;
      if (successor != null) {
        node.reads[i] = successor;
      } else if (read == graph.everything || (read.question != null && !read.isCurrent())) {
        node.standing = Standing.STALE;
        return;
      } else if (!read.isCurrent()) {
        node.standing = Standing.SUSPECT;
      }
    }
  }

  boolean holds(MemoNode node) {
    return holds(node, 0);
  }

  /** It goes in the order of reading, so it asks only what a computation would ask too. */
  private boolean holds(MemoNode node, int depth) {
    if (node.standing != Standing.SUSPECT) {
      return node.isCurrent();
    }
    for (int i = 0; i < node.reads.length; i++) {
      MemoNode read = node.reads[i];
      MemoNode now = read.isCurrent() || depth >= MAX_DEPTH ? read : renewed(read, depth + 1);
      if (!now.isCurrent()) {
        return settle(node, Standing.STALE);
      }
      node.reads[i] = now;
    }
    return settle(node, Standing.CURRENT);
  }

  /** Threads that come from different depths may disagree, and either is right. */
  private static boolean settle(MemoNode node, Standing standing) {
    synchronized (node) {
      if (node.standing == Standing.SUSPECT) {
        node.standing = standing;
      }
      return node.isCurrent();
    }
  }

  /** A current node with the value of another, or else that other. */
  private MemoNode renewed(MemoNode node, int depth) {
    Location location = node.location;
    if (holds(node, depth) || location == null) {
      return node;
    }
    if (node.successor == null) {
      StoredMemo<?, ?> table = graph.tables.get(location.table());
      MemoNode fresh = table == null ? null : table.renew(node, this);
      synchronized (node) {
        if (node.successor == null) {
          node.successor = fresh == null ? node : fresh;
        }
      }
    }
    return requireNonNull(node.successor);
  }

  List<MemoNode> candidates(String table, int key) {
    return table(table).candidates(key);
  }

  private StoredNodes table(String name) {
    StoredNodes known = tables.get(name);
    return known != null ? known : tables.computeIfAbsent(name, key -> new StoredNodes(key, run));
  }

  /** Null if the store has lost it. The node then only leads on to what it read. */
  byte @Nullable [] valueOf(MemoNode node) {
    Location location = node.location;
    List<byte[]> found =
        location == null ? List.of() : store.find(location.page(), location.slot());
    if (found.isEmpty()) {
      node.location = null;
      return null;
    }
    return found.get(0);
  }

  void add(MemoNode node, String table, int[] keys, byte[] value) {
    Location location = table(table).reserve(keys, value.length);
    store.add(location.page(), location.slot(), value);
    node.location = location;
    table(table).add(node);
    keep(node);
    unsaved = true;
  }

  void noteUse(MemoNode node) {
    keep(node);
    Location location = node.location;
    if (!reused && (location == null || !location.page().startsWith(run))) {
      reused = true;
    }
  }

  private void keep(MemoNode node) {
    if (!keepsUnused) {
      used.add(node);
    }
  }

  /** Whether any answer came from an earlier run, so that what it read may not be in memory. */
  public boolean wasReused() {
    return reused;
  }

  /** The bytes for the next run; null if nothing was added since the last call. */
  public synchronized byte @Nullable [] save() {
    if (!unsaved) {
      return null;
    }
    unsaved = false;
    List<MemoNode> roots = new ArrayList<>(used);
    if (keepsUnused) {
      tables.values().forEach(table -> roots.addAll(table.all()));
    }
    roots.removeIf(node -> !node.isCurrent() || node.location == null);
    return new SnapshotCodec(graph).write(program, roots);
  }
}
