package dev.moat.lsp;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import dev.moat.api.MoatBuilder;
import dev.moat.api.World;
import dev.moat.lsp.project.ProjectSettings;
import dev.moat.report.files.PathLists;
import dev.moat.report.files.TextFile;
import java.io.File;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The settings that a client sends. One that is wrong is named and left out. */
final class InitializationOptions {
  private static final List<String> KEYS =
      List.of(
          "inputs",
          "classpath",
          "sources",
          "rules",
          "models",
          "baseline",
          "jdk",
          "world",
          "entries",
          "trust",
          "optimized",
          "profile");

  private final JsonObject given;
  private final Path root;
  private final List<String> errors = new ArrayList<>();

  /** Paths are relative to the root. */
  InitializationOptions(@Nullable Object options, Path root) {
    this.root = root;
    this.given = options instanceof JsonObject object ? object : new JsonObject();
    // Lua writes an empty table as an empty list.
    if (options instanceof JsonElement other
        && !other.isJsonObject()
        && !other.isJsonNull()
        && !(other.isJsonArray() && other.getAsJsonArray().isEmpty())) {
      errors.add("initializationOptions must be an object");
    }
    given.keySet().stream()
        .filter(key -> !KEYS.contains(key))
        .forEach(key -> wrong(key, "is unknown; there are " + String.join(", ", KEYS)));
  }

  List<String> errors() {
    return errors;
  }

  /** Lists add to those of the command line, and single values replace them. */
  ProjectSettings over(ProjectSettings command) {
    List<Path> models = paths("models");
    Optional<Path> jdk = path("jdk");
    Optional<World> world = world();
    List<String> entries = strings("entries");
    boolean trustsFields = trustsFields();
    Supplier<MoatBuilder> builder =
        () -> {
          MoatBuilder made = command.builder().get();
          models.forEach(file -> made.models(file.toString(), TextFile.read(file)));
          jdk.ifPresent(made::jdk);
          world.ifPresent(made::world);
          entries.forEach(made::entry);
          return trustsFields ? made.trustFields(true) : made;
        };
    return new ProjectSettings(
        builder,
        both(command.builderFiles(), models),
        both(command.inputs(), paths("inputs")),
        both(command.classPath(), classPath()),
        both(command.sources(), paths("sources")),
        both(command.rules(), paths("rules")),
        path("baseline").orElse(command.baseline()),
        flag("optimized").orElse(command.optimized()),
        path("profile").orElse(command.profile()));
  }

  private List<String> classPath() {
    List<String> entries = new ArrayList<>();
    for (String entry : strings("classpath")) {
      // On Windows no path may hold a star, so only the directory of a pattern is resolved.
      String directory = PathLists.directory(entry);
      String name = entry.substring(directory.length());
      boolean pattern = name.contains("*");
      resolve("classpath", pattern ? directory : entry)
          .ifPresent(path -> entries.add(path + (pattern ? File.separator + name : "")));
    }
    return entries;
  }

  private Optional<World> world() {
    Optional<String> word = string("world");
    if (word.isPresent() && !List.of("open", "closed").contains(word.get())) {
      wrong("world", "must be open or closed, not '" + word.get() + "'");
      return Optional.empty();
    }
    return word.map(known -> known.equals("open") ? World.OPEN : World.CLOSED);
  }

  private boolean trustsFields() {
    Optional<String> word = string("trust");
    word.filter(given -> !given.equals("fields"))
        .ifPresent(given -> wrong("trust", "must be fields, not '" + given + "'"));
    return word.equals(Optional.of("fields"));
  }

  private Optional<Boolean> flag(String key) {
    Optional<JsonElement> value = value(key);
    if (value.isPresent() && !(value.get() instanceof JsonPrimitive flag && flag.isBoolean())) {
      wrong(key, "must be true or false");
      return Optional.empty();
    }
    return value.map(JsonElement::getAsBoolean);
  }

  private Optional<Path> path(String key) {
    return string(key).flatMap(name -> resolve(key, name));
  }

  private List<Path> paths(String key) {
    return strings(key).stream().flatMap(name -> resolve(key, name).stream()).toList();
  }

  private Optional<Path> resolve(String key, String name) {
    try {
      return Optional.of(root.resolve(name).normalize());
    } catch (InvalidPathException e) {
      wrong(key, "has '" + name + "', which is not a valid path");
      return Optional.empty();
    }
  }

  private Optional<String> string(String key) {
    return value(key).flatMap(value -> text(key, value, "must be a string"));
  }

  private List<String> strings(String key) {
    return value(key).stream()
        .flatMap(
            value ->
                value.isJsonArray() ? value.getAsJsonArray().asList().stream() : Stream.of(value))
        .flatMap(value -> text(key, value, "must be a list of strings").stream())
        .toList();
  }

  /** A settings form gives the empty string for a field that is not filled in. */
  private Optional<String> text(String key, JsonElement value, String demand) {
    if (value instanceof JsonPrimitive text && text.isString()) {
      return Optional.of(text.getAsString()).filter(given -> !given.isEmpty());
    }
    wrong(key, demand);
    return Optional.empty();
  }

  private Optional<JsonElement> value(String key) {
    return Optional.ofNullable(given.get(key)).filter(value -> !value.isJsonNull());
  }

  private void wrong(String key, String reason) {
    errors.add("the setting '" + key + "' " + reason);
  }

  private static <T> List<T> both(List<T> first, List<T> second) {
    return Stream.concat(first.stream(), second.stream()).distinct().toList();
  }
}
