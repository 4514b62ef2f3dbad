package dev.moat.bench.hostile;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.zip.Deflater;
import java.util.zip.ZipOutputStream;

/**
 * A hostile jar. Each has a method {@code Hostile.run} whose first object really escapes, so
 * however an analysis gives up, that site must be {@code global}.
 */
public enum Shape {
  ALLOCATIONS(Methods.of(Methods::allocations), Methods.MAX_BYTES),
  LINKS(Methods.of(Methods::links), Methods.MAX_BYTES),
  LOCALS(Methods.of(Methods::locals), Methods.MAX_BYTES),
  BRANCHES(Methods.of(Methods::branches), Methods.MAX_BYTES),
  LOOPS(Methods.of(Methods::loops), Methods.MAX_BYTES),
  SWITCH(Methods.of(Methods::cases), Methods.MAX_BYTES),
  HANDLERS(Methods.of(Methods::handlers), Methods.MAX_BYTES),
  NESTED_HANDLERS(Methods.of(Methods::nestedHandlers), Methods.MAX_BYTES),
  DEEP_STACK(Methods.of(Methods::deepStack), Methods.MAX_BYTES),
  SUBROUTINES(Methods.of(Methods::subroutines), Methods.MAX_BYTES),
  RING(CallGraphs::ring, 20_000),
  TANGLE(CallGraphs::tangle, 5_000),
  CHAIN(CallGraphs::chain, 50_000),
  DOUBLING(CallGraphs::doubling, 200),
  DEEP_CLASSES(Hierarchies::deepClasses, 10_000),
  DEEP_INTERFACES(Hierarchies::deepInterfaces, 10_000),
  MANY_SUBCLASSES(Hierarchies::manySubclasses, 20_000),
  MANY_INTERFACES(Hierarchies::manyInterfaces, 20_000),
  HUGE_CLASS(Archives::hugeClass, 60),
  HUGE_MANIFEST(Archives::hugeManifest, 60),
  BOMB(Archives::bomb, 2_048),
  NESTED_BOMB(Archives::nestedBomb, 16_384),
  MANY_ENTRIES(Archives::manyEntries, 2_000_000);

  /** Fills a jar. The size counts bytes of code, methods, classes, megabytes or entries. */
  interface Recipe {
    void write(Entries jar, int size) throws IOException;
  }

  @SuppressWarnings("ImmutableEnumChecker") // The recipes have no state.
  private final Recipe recipe;

  private final int fullSize;

  Shape(Recipe recipe, int fullSize) {
    this.recipe = recipe;
    this.fullSize = fullSize;
  }

  /** With no arguments lists the shapes; given a shape and a file, writes it at its full size. */
  public static void main(String[] arguments) throws IOException {
    if (arguments.length == 0) {
      for (Shape shape : values()) {
        System.out.println(shape.name().toLowerCase(Locale.ROOT));
      }
    } else {
      Shape shape = valueOf(arguments[0].toUpperCase(Locale.ROOT));
      shape.write(Path.of(arguments[1]), shape.fullSize);
    }
  }

  public Path write(Path jar, int size) throws IOException {
    try (ZipOutputStream zip =
        new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(jar)))) {
      zip.setLevel(Deflater.BEST_SPEED);
      recipe.write(new Entries(zip), size);
    }
    return jar;
  }
}
