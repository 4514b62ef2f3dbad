package dev.moat.program;

import com.google.common.base.Suppliers;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.ClassProbes;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.classfile.ParsedCode;
import dev.moat.program.codec.Digest;
import dev.moat.program.codec.Encoder;
import dev.moat.program.input.ClassIndex;
import dev.moat.program.input.Jdk;
import dev.moat.program.input.MemberIndex;
import dev.moat.program.memo.MemoGraph;
import dev.moat.program.memo.Probe;
import dev.moat.program.memo.ValueStore;
import dev.moat.program.symbol.Types;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The classes of the inputs and the class path, which an edit may change, and their indexes. Each
 * search of an index is a probe, so a new class wakes only the results that would have found it.
 */
final class OwnClasses implements ClassProbes.Classes {
  final ClassProbes probes;
  final ClassCatalog catalog;

  private final Jdk jdk;
  private final Probe subtypes;
  private final Probe mentions;
  private final Probe uses;
  private final Probe durable;
  private final Supplier<ClassIndex> index = Suppliers.memoize(this::indexClasses);
  private Supplier<MemberIndex> memberIndex = Suppliers.memoize(this::indexMembers);
  private final MemoGraph memos;

  OwnClasses(Sources sources, MemoGraph memos) {
    this.jdk = sources.jdk();
    this.memos = memos;
    this.probes = new ClassProbes(memos, this);
    this.subtypes = new Probe(memos, "subtypes", null, (type, none) -> hash(directSubtypes(type)));
    this.mentions = new Probe(memos, "mentions", null, (type, none) -> hash(mentioning(type)));
    this.uses = new Probe(memos, "uses", null, (none, key) -> hash(members().withKey(key)));
    this.durable = new Probe(memos, "durable", null, (name, none) -> hashDurable());
    ValueStore store = memos.store();
    StoredSynopses synopses = store == null ? null : new StoredSynopses(sources, store);
    this.catalog = memos.untracked(() -> new ClassCatalog(sources, new ParsedCode(probes)));
    if (synopses != null) {
      synopses.save();
    }
    durable.read("", 0);
  }

  /** The names of the JDK's packages, and those that only stand for other classes. */
  @Override
  public boolean isDurable(String name) {
    return Types.isArray(name)
        || Lambda.hostOf(name) != null
        || jdk.hasPackage(Types.packageOf(name));
  }

  /** An input may have such a name all the same, and then every result rests on it. */
  private Digest hashDurable() {
    Encoder out = new Encoder();
    Stream.concat(catalog.trusted.keySet().stream(), catalog.distrusted.stream())
        .filter(this::isDurable)
        .sorted()
        .forEach(name -> out.string(name).digest(probes.hashBytes(name)));
    return out.toDigest();
  }

  @Override
  public @Nullable ClassFile own(String name) {
    ClassFile trusted = catalog.trusted.get(name);
    return trusted != null ? trusted : catalog.reported.get(name);
  }

  @Override
  public String standing(String name) {
    return (catalog.distrusted.contains(name) ? "distrusted " : "")
        + (catalog.reported.containsKey(name) ? "reported " : "")
        + (catalog.modular.contains(name) ? "modular" : "");
  }

  SortedSet<String> directSubtypes(String type) {
    subtypes.read(type, 0);
    TreeSet<String> found = new TreeSet<>();
    index().forEachDirectSubtype(type, found::add);
    return found;
  }

  SortedSet<String> mentioning(String type) {
    mentions.read(type, 0);
    TreeSet<String> found = new TreeSet<>();
    index().forEachMentioning(type, found::add);
    return found;
  }

  private ClassIndex index() {
    return memos.untracked(index);
  }

  MemberIndex members() {
    return memos.untracked(memberIndex);
  }

  /** Puts another version of a trusted class in its place. It has the same parents and types. */
  void replace(ClassFile old, ClassFile file) {
    catalog.trusted.put(file.name(), file);
    catalog.reported.replace(file.name(), file);
    if (!MemberIndex.indexesAlike(old.entry(), file.entry())) {
      memberIndex = Suppliers.memoize(this::indexMembers);
    }
  }

  boolean isJdkClass(String name) {
    return !catalog.trusted.containsKey(name)
        || (catalog.modular.contains(name) && jdk.hasPackage(Types.packageOf(name)));
  }

  private ClassIndex indexClasses() {
    return ClassIndex.of(catalog.trusted.values().stream().map(ClassFile::entry).toList());
  }

  private MemberIndex indexMembers() {
    return new MemberIndex(
        catalog.trusted.values().stream()
            .filter(file -> !isJdkClass(file.name()))
            .map(ClassFile::entry)
            .toList(),
        key -> uses.read("", key));
  }

  private static Digest hash(SortedSet<String> names) {
    Encoder out = new Encoder();
    return out.list(names, out::string).toDigest();
  }
}
