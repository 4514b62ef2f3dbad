package dev.moat.program.memo;

import dev.moat.program.memo.MemoNode.Location;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The nodes of one {@link StoredMemo}, by the hash codes of their keys. Values that are made in a
 * row share a page, since they are mostly wanted together. Thread-safe.
 */
final class StoredNodes {
  private static final int PAGE_BYTES = 48 << 10;

  private final String table;
  private final String pagePrefix;
  private final List<MemoNode> all = new ArrayList<>();
  private final Map<Integer, List<MemoNode>> byKey = new ConcurrentHashMap<>();

  /** An unchanged program never asks most tables, so those of the last run are indexed late. */
  private volatile int indexed;

  private volatile int inherited;
  private String page = "";
  private int pages;
  private int slots;
  private int bytes = PAGE_BYTES;

  StoredNodes(String table, String run) {
    this.table = table;
    this.pagePrefix = run + table;
  }

  synchronized void inherit(MemoNode node) {
    all.add(node);
    inherited = all.size();
  }

  synchronized Location reserve(int[] keys, int length) {
    if (bytes >= PAGE_BYTES) {
      page = pagePrefix + pages++;
      slots = 0;
      bytes = 0;
    }
    bytes += length;
    return new Location(table, keys, page, slots++);
  }

  synchronized void add(MemoNode node) {
    all.add(node);
    indexUpTo(all.size());
  }

  /** Those that may answer a key, newest first. */
  List<MemoNode> candidates(int key) {
    if (indexed < inherited) {
      indexUpTo(inherited);
    }
    return byKey.getOrDefault(key, List.of());
  }

  synchronized List<MemoNode> all() {
    return List.copyOf(all);
  }

  private synchronized void indexUpTo(int end) {
    for (int i = indexed; i < end; i++) {
      MemoNode node = all.get(i);
      Location location = node.location;
      for (int key : location == null ? new int[0] : location.keys()) {
        List<MemoNode> nodes = new ArrayList<>(1);
        nodes.add(node);
        nodes.addAll(byKey.getOrDefault(key, List.of()));
        byKey.put(key, nodes);
      }
    }
    indexed = Math.max(indexed, end);
  }
}
