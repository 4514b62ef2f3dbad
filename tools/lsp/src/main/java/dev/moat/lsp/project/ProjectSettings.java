package dev.moat.lsp.project;

import dev.moat.api.MoatBuilder;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What to analyse, and how.
 *
 * @param builder makes a builder that lacks only the inputs and the class path below
 * @param builderFiles the files and directories that the builder reads, to be watched
 * @param inputs if there are none, they are sought in the workspace
 * @param classPath jars and directories; {@code dir/*} means the jars of a directory
 * @param sources directories of source files beyond the workspace
 * @param profile what to advise by; without one, loops get advice
 */
public record ProjectSettings(
    Supplier<MoatBuilder> builder,
    List<Path> builderFiles,
    List<Path> inputs,
    List<String> classPath,
    List<Path> sources,
    List<Path> rules,
    @Nullable Path baseline,
    boolean optimized,
    @Nullable Path profile) {}
