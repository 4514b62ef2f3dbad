package dev.moat.spark;

import dev.moat.api.Moat;
import dev.moat.api.MoatBuilder;
import dev.moat.api.MoatCache;
import dev.moat.api.World;
import dev.moat.batch.Repository;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The user's choices, in a form that travels.
 *
 * @param classPath for each entry, the files that it stands for
 * @param packages those of the JDK whose summaries are shipped
 */
record Options(
    World world,
    List<Model> models,
    List<List<String>> classPath,
    @Nullable String settings,
    boolean offline,
    @Nullable String cache,
    List<String> packages)
    implements Serializable {

  record Model(String name, String text) implements Serializable {}

  /** A builder with these options, whose class path starts with some dependencies. */
  MoatBuilder builder(Path jdk, List<Path> dependencies) {
    MoatBuilder builder = Moat.builder().noCache().jdk(jdk).world(world);
    dependencies.forEach(builder::classPath);
    classPath.forEach(group -> builder.classPathInAnyOrder(group.stream().map(Path::of).toList()));
    models.forEach(model -> builder.models(model.name(), model.text()));
    return builder;
  }

  Repository repository() {
    return new Repository(settings == null ? null : Path.of(settings), offline);
  }

  /** The cache directory of the machine that asks. */
  Path cacheDirectory() {
    return cache == null ? MoatCache.defaultDirectory() : Path.of(cache);
  }
}
