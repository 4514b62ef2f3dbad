package dev.moat.program.input;

import java.util.List;

/**
 * The class files of one jar, directory or module.
 *
 * @param replacesJdk whether it is a module or a client's edit, whose classes stand in for the
 *     JDK's own
 * @param flaws entries that could not be read
 * @param lacksArchive whether one of those is an archive, which may hold classes of any package
 */
public record Input(
    List<ClassEntry> classes, List<Flaw> flaws, boolean replacesJdk, boolean lacksArchive) {
  /** An input that was read whole. */
  public Input(List<ClassEntry> classes, boolean replacesJdk) {
    this(classes, List.of(), replacesJdk, false);
  }
}
