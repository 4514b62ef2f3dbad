package dev.moat.program;

import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.input.ClassEntry;
import dev.moat.program.input.ClassSynopsis;
import dev.moat.program.input.Input;
import dev.moat.program.memo.ValueStore;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Keeps the {@link ClassSynopsis} of each class, so that a jar is checked and indexed only once for
 * all projects. The classes of a jar lie in groups, each under a hash of their bytes, so an edit
 * costs one group.
 */
final class StoredSynopses {
  private static final int GROUP_SIZE = 100;

  private final ValueStore store;
  private final Map<String, List<ClassEntry>> absent = new HashMap<>();

  /** Gives each class its synopsis, if the store has it. Those of the JDK's modules need none. */
  StoredSynopses(Sources sources, ValueStore store) {
    this.store = store;
    Stream.concat(sources.inputs().stream(), sources.classPath().stream())
        .filter(input -> !input.replacesJdk())
        .flatMap(input -> groupsOf(input).stream())
        .filter(group -> group.stream().anyMatch(entry -> entry.synopsis() == null))
        .forEach(this::load);
  }

  /** A class stays in its group when others come and go. */
  private static List<List<ClassEntry>> groupsOf(Input input) {
    int count = Integer.highestOneBit(input.classes().size() / GROUP_SIZE + 1);
    List<List<ClassEntry>> groups = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      groups.add(new ArrayList<>());
    }
    for (ClassEntry entry : input.classes()) {
      groups.get(Math.floorMod(entry.path().hashCode(), count)).add(entry);
    }
    return groups;
  }

  private void load(List<ClassEntry> group) {
    Encoder key = new Encoder();
    String page = ";synopses " + key.list(group, entry -> key.digest(entry.digest())).toDigest();
    for (byte[] stored : store.find(page, 0)) {
      try {
        Decoder in = new Decoder(stored);
        List<Optional<ClassSynopsis>> found =
            in.list(() -> in.flag() ? Optional.of(ClassSynopsis.read(in)) : Optional.empty());
        for (int i = 0; i < group.size(); i++) {
          found.get(i).ifPresent(group.get(i)::setSynopsis);
        }
        return;
      } catch (RuntimeException malformed) {
        store.reportDamage();
      }
    }
    absent.put(page, group);
  }

  /** Stores the groups that it lacked, once their classes have been checked. */
  void save() {
    absent.forEach(
        (page, group) -> {
          Encoder out = new Encoder().number(group.size());
          for (ClassEntry entry : group) {
            ClassSynopsis synopsis = entry.synopsis();
            out.flag(synopsis != null);
            if (synopsis != null) {
              synopsis.write(out);
            }
          }
          store.add(page, 0, out.toBytes());
        });
  }
}
