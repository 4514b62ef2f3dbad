package dev.moat.program.input;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The class files of one jar, directory or module.
 *
 * @param classes those that may run on the analysed JDK
 * @param otherVersions those that a multi-release jar offers to other JDKs
 * @param problems entries that could not be read
 * @param replacesJdk whether it is a module or a client's edit, whose classes stand in for the
 *     JDK's own
 * @param unreadableArchives the nested archives among the problems, which may hold classes of any
 *     package
 * @param rank its place in the order of search; those of one rank are searched in any order
 */
public record Input(
    List<ClassEntry> classes,
    List<ClassEntry> otherVersions,
    List<InputProblem> problems,
    boolean replacesJdk,
    List<String> unreadableArchives,
    int rank) {
  /** The rank of what is reported. */
  public static final int FIRST = 0;

  /** The rank of what may be searched at any point, or never. */
  public static final int UNRANKED = -1;

  /** An input that was read whole. */
  public Input(List<ClassEntry> classes, boolean replacesJdk) {
    this(classes, List.of(), List.of(), replacesJdk, List.of(), Integer.MAX_VALUE);
  }

  /** The classes that a plain class loader is sure to find here, in some version. */
  public Stream<String> sureNames() {
    return Stream.concat(classes.stream(), otherVersions.stream())
        .filter(entry -> rank != UNRANKED && (replacesJdk || entry.entry().equals(entry.path())))
        .map(ClassEntry::expectedName);
  }

  /** The same without some entries. */
  public Input without(Predicate<ClassEntry> gone) {
    return new Input(
        classes.stream().filter(gone.negate()).toList(),
        otherVersions.stream().filter(gone.negate()).toList(),
        problems,
        replacesJdk,
        unreadableArchives,
        rank);
  }

  /** The same for an unknown JDK, on which any version of a class may run. */
  public Input withEveryVersion() {
    List<ClassEntry> all = Stream.concat(classes.stream(), otherVersions.stream()).toList();
    return new Input(all, List.of(), problems, replacesJdk, unreadableArchives, rank);
  }

  /**
   * The same with one version of each class that a class directory has in two.
   *
   * @param packed whether the directory is packed into a multi-release jar, or runs as it is
   */
  public Input withOneVersion(boolean packed) {
    Set<String> versioned = new HashSet<>();
    Set<String> base = new HashSet<>();
    for (ClassEntry entry : classes) {
      (MultiReleaseEntries.isVersioned(entry) ? versioned : base).add(entry.path());
    }
    return without(
        entry ->
            versioned.contains(entry.path())
                && base.contains(entry.path())
                && MultiReleaseEntries.isVersioned(entry) != packed);
  }
}
