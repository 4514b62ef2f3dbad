package dev.moat.summaries.model;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import dev.moat.program.Hierarchy;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.classfile.Member;
import dev.moat.program.flow.Flow;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/** The models in force. A client's hook wins over files, and a later file over an earlier one. */
public final class Models {
  private static final String JDK_SOURCE = "jdk.models";
  private static final Supplier<List<Model>> JDK =
      Suppliers.memoize(() -> ModelParser.parse(JDK_SOURCE, resource(JDK_SOURCE)));

  /** Lets a model name any parameter of a method whose descriptor is not known. */
  private static final String WIDEST_DESCRIPTOR = "(" + "Ljava/lang/Object;".repeat(255) + ")V";

  private final List<Model> supplied;
  private final @Nullable Function<MethodRef, Optional<String>> hook;
  private final Map<MethodRef, List<Model>> byName = new HashMap<>();
  private final Map<MethodRef, Optional<Model>> hooked = new ConcurrentHashMap<>();

  /** The text of a model file, and the name by which errors refer to it. */
  public record Source(String name, String text) {}

  /**
   * Adds to the built-in models of the JDK.
   *
   * @param hook gives the statements of a method's model, and is asked once for each method
   * @throws ModelException if a source is malformed
   */
  public Models(List<Source> sources, @Nullable Function<MethodRef, Optional<String>> hook) {
    this.hook = hook;
    this.supplied =
        sources.stream()
            .flatMap(source -> ModelParser.parse(source.name(), source.text()).stream())
            .toList();
    Stream.concat(JDK.get().stream(), supplied.stream())
        .forEach(
            model ->
                byName
                    .computeIfAbsent(key(model.owner(), model.name()), key -> new ArrayList<>())
                    .add(0, model));
  }

  /**
   * Compiles the supplied models, so that a mistake shows even if nothing calls the method.
   *
   * @throws ModelException if one does not fit the program
   */
  public void check(Hierarchy hierarchy) {
    for (Model model : supplied) {
      ClassFile file = hierarchy.program().find(model.owner());
      if (file == null) {
        boolean overloads = model.descriptor().isEmpty();
        MethodRef method =
            new MethodRef(
                model.owner(), model.name(), overloads ? WIDEST_DESCRIPTOR : model.descriptor());
        ModelCompiler.compile(
            model, new Member(method, Opcodes.ACC_PUBLIC), overloads ? null : hierarchy);
        continue;
      }
      List<Member> members =
          file.methods().stream()
              .filter(
                  member -> member.ref().name().equals(model.name()) && model.covers(member.ref()))
              .toList();
      if (members.isEmpty()) {
        throw new ModelException(
            model.header(),
            Types.display(model.owner())
                + " declares no method "
                + model.name()
                + model.descriptor());
      }
      members.forEach(member -> ModelCompiler.compile(model, member, hierarchy));
    }
  }

  public boolean covers(MethodRef method) {
    return find(method) != null;
  }

  /** Whether a method has a model by which all its arguments escape. */
  public boolean givesAllAway(MethodRef method) {
    Model model = find(method);
    return model != null && model.givesAllAway();
  }

  /** The flow that a model gives to a method, or null if it has no model. */
  public @Nullable Flow flow(Member member, Hierarchy hierarchy) {
    Model model = find(member.ref());
    return model == null ? null : ModelCompiler.compile(model, member, hierarchy);
  }

  private @Nullable Model find(MethodRef method) {
    if (hook != null && Lambda.hostOf(method.owner()) == null) {
      Optional<Model> own =
          hooked.computeIfAbsent(
              method, key -> hook.apply(key).map(text -> ModelParser.parseFor(key, text)));
      if (own.isPresent()) {
        return own.get();
      }
    }
    for (Model model : byName.getOrDefault(key(method.owner(), method.name()), List.of())) {
      if (model.covers(method)) {
        return model;
      }
    }
    return null;
  }

  private static MethodRef key(String owner, String name) {
    return new MethodRef(owner, name, "");
  }

  private static String resource(String name) {
    try (InputStream stream = requireNonNull(Models.class.getResourceAsStream(name))) {
      return new String(stream.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
