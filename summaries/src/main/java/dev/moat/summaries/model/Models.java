package dev.moat.summaries.model;

import static java.util.Objects.requireNonNull;

import dev.moat.program.Hierarchy;
import dev.moat.program.classfile.Member;
import dev.moat.program.flow.Flow;
import dev.moat.program.symbol.MethodRef;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/** The models in force. Of two for one method, the later wins. */
public final class Models {
  private static final Models JDK =
      new Models(List.of()).with("jdk.models", resource("jdk.models"));

  private final List<Model> all;
  private final Map<MethodRef, List<Model>> byName = new HashMap<>();

  private Models(List<Model> all) {
    this.all = all;
    for (Model model : all) {
      byName
          .computeIfAbsent(key(model.owner(), model.name()), key -> new ArrayList<>())
          .add(0, model);
    }
  }

  /** The built-in models of the JDK's natives. */
  public static Models jdk() {
    return JDK;
  }

  /** These models and those of a text. */
  public Models with(String source, String text) {
    List<Model> more = new ArrayList<>(all);
    more.addAll(ModelParser.parse(source, text));
    return new Models(more);
  }

  /** The flow that a model gives to a method, or null if it has no model. */
  public @Nullable Flow flow(Member member, Hierarchy hierarchy) {
    Model model = find(member.ref());
    return model == null ? null : ModelCompiler.compile(model, member, hierarchy);
  }

  /** How a modelled method would be declared, for one whose class is missing. */
  public @Nullable Member declaration(MethodRef method) {
    Model model = find(method);
    return model == null
        ? null
        : new Member(method, Opcodes.ACC_PUBLIC | (model.isStatic() ? Opcodes.ACC_STATIC : 0));
  }

  private @Nullable Model find(MethodRef method) {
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
