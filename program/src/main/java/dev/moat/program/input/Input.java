package dev.moat.program.input;

import java.util.List;

/**
 * The class files of one jar, directory or module.
 *
 * @param replacesJdk whether it is a module or a client's edit, whose classes stand in for the
 *     JDK's own
 * @param flaws entries that could not be read
 */
public record Input(List<ClassEntry> classes, List<Flaw> flaws, boolean replacesJdk) {}
