package dev.moat.summaries.model;

import dev.moat.program.Hierarchy;
import dev.moat.program.classfile.Member;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.flow.Flow;
import dev.moat.program.flow.FlowBuilder;
import dev.moat.program.flow.ObjectEffect;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/**
 * Turns the statements of a model into a flow, which is then solved like the code of any method.
 */
final class ModelCompiler {
  private static final Pattern PATH = Pattern.compile("([\\w$]+)((?:\\[]|\\.[\\w$]+)*)");
  private static final Pattern SELECTOR = Pattern.compile("\\[]|\\.([\\w$]+)");
  private static final Pattern NEW_TYPE = Pattern.compile("([\\w$.]+|\\?)((?:\\[])*)");
  private static final Map<String, EscapeRoute> ROUTES =
      Map.of(
          "static",
          EscapeRoute.STATIC,
          "thread",
          EscapeRoute.THREAD,
          "native",
          EscapeRoute.NATIVE,
          "unknown-call",
          EscapeRoute.UNKNOWN_CALL);
  private static final Map<String, Integer> EFFECTS =
      Map.of(
          "write",
          ObjectEffect.WRITE.bit(),
          "lock",
          ObjectEffect.MONITOR,
          "identity",
          ObjectEffect.IDENTITY.bit(),
          "close",
          ObjectEffect.CLOSE.bit());
  private static final int AT = Step.NOWHERE;

  private final @Nullable Hierarchy hierarchy;
  private final FlowBuilder flow;
  private final Map<String, Operand> names = new HashMap<>();
  private final List<Integer> parameters = new ArrayList<>();
  private Model.Line line;
  private boolean returns;
  private boolean effects;

  /** A value and its declared type, against which the names of fields are resolved. */
  private record Operand(int value, String type) {}

  private ModelCompiler(Model model, Member member, @Nullable Hierarchy hierarchy) {
    this.hierarchy = hierarchy;
    this.line = model.header();
    @Nullable String[] types = member.parameterTypes();
    this.flow = new FlowBuilder(types.length);
    for (int i = 0; i < types.length; i++) {
      String type = types[i];
      names.put(
          member.parameterName(i),
          new Operand(type == null ? Step.NONE : i, Objects.toString(type, Types.OBJECT)));
      if (type != null) {
        parameters.add(i);
      }
    }
  }

  /** Without a hierarchy, the names of fields go unchecked. */
  static Flow compile(Model model, Member member, @Nullable Hierarchy hierarchy) {
    ModelCompiler compiler = new ModelCompiler(model, member, hierarchy);
    model.statements().forEach(compiler::statement);
    if (!compiler.returns && member.ref().resultType() != null) {
      compiler.flow.add(new Step.Return(AT, compiler.flow.shared(AT, null)));
    }
    if (!compiler.effects) {
      compiler.parameters.forEach(
          value ->
              compiler.flow.addEffects(
                  value, ObjectEffect.ALL | ObjectEffect.forHolder(ObjectEffect.ALL)));
    }
    return compiler.flow.build();
  }

  private void statement(Model.Line statement) {
    line = statement;
    List<String> words = statement.words();
    List<String> rest = words.subList(1, words.size());
    switch (words.get(0)) {
      case "nothing" -> expect(rest.isEmpty(), "'nothing' alone");
      case "return" -> {
        returns = true;
        flow.add(new Step.Return(AT, expression(rest).value()));
      }
      case "throw" -> flow.add(new Step.Throw(AT, expression(rest).value(), List.of()));
      case "escape" -> escape(rest);
      case "touch" -> addEffects(rest);
      case "call" -> call(rest);
      case "let" -> {
        expect(
            rest.size() > 2 && rest.get(1).equals("=") && rest.get(0).matches("[\\w$]+"),
            "'let NAME = VALUE'");
        expect(
            names.put(rest.get(0), expression(rest.subList(2, rest.size()))) == null,
            "a name that is not yet in use");
      }
      default -> {
        expect(
            rest.size() > 1 && rest.get(0).equals("="),
            "nothing, return, throw, escape, touch, call, let or 'PATH = VALUE'");
        assign(words.get(0), expression(rest.subList(1, rest.size())));
      }
    }
  }

  private void escape(List<String> words) {
    expect(words.size() == 3 && words.get(1).equals("by"), "'escape PATH by ROUTE'");
    EscapeRoute route = ROUTES.get(words.get(2));
    if (route == null) {
      throw new ModelException(
          line, "expected one of the routes " + new TreeSet<>(ROUTES.keySet()));
    }
    for (int value :
        words.get(0).equals("all") ? parameters : List.of(path(words.get(0)).value())) {
      flow.add(new Step.Escape(AT, value, route));
    }
  }

  private void addEffects(List<String> words) {
    effects = true;
    if (words.equals(List.of("nothing"))) {
      return;
    }
    expect(
        words.size() == 3 && words.get(1).equals("by"), "'touch PATH by WAY' or 'touch nothing'");
    Integer way = EFFECTS.get(words.get(2));
    if (way == null) {
      throw new ModelException(line, "expected one of the ways " + new TreeSet<>(EFFECTS.keySet()));
    }
    flow.addEffects(path(words.get(0)).value(), way);
  }

  private Operand expression(List<String> words) {
    expect(!words.isEmpty(), "a value");
    if (words.get(0).equals("call")) {
      return call(words.subList(1, words.size()));
    }
    if (words.get(0).equals("new")) {
      expect(words.size() == 2, "'new TYPE'");
      Operand made = new Operand(flow.newValue(), type(words.get(1)));
      flow.allocate(AT, made.value(), made.type());
      return made;
    }
    expect(words.size() == 1, "one value, such as p0.next or this[]");
    return path(words.get(0));
  }

  private Operand call(List<String> words) {
    expect(words.size() > 1, "'call CLASS#NAME(DESCRIPTOR) RECEIVER ARGUMENTS'");
    MethodRef method = ModelParser.method(line, words.get(0));
    expect(!method.descriptor().isEmpty(), "the descriptor of the method to call");
    if (hierarchy != null && hierarchy.ancestry(method.owner()).complete()) {
      Member target = hierarchy.resolve(method);
      expect(
          target == null ? method.isImaginary() : !target.isStatic(),
          "an instance method that exists, not " + method);
    }
    int count = Type.getArgumentCount(method.descriptor()) + 1;
    expect(
        words.size() - 1 == count,
        "a receiver and " + (count - 1) + " arguments; write null for a primitive");
    int[] arguments = words.stream().skip(1).mapToInt(word -> path(word).value()).toArray();
    String type = method.resultType();
    int result = type == null ? Step.NONE : flow.newValue();
    flow.call(AT, Step.Dispatch.VIRTUAL, method, arguments, result, List.of());
    return new Operand(result, Objects.toString(type, Types.OBJECT));
  }

  private void assign(String target, Operand value) {
    int split = Math.max(target.lastIndexOf('.'), target.lastIndexOf('['));
    expect(
        split > 0 && PATH.matcher(target).matches(),
        "a field or an element on the left, such as this.next or p0[]");
    Operand base = path(target.substring(0, split));
    flow.store(AT, base.value(), field(base, target.substring(split)), value.value());
    flow.addEffects(base.value(), ObjectEffect.WRITE.bit());
  }

  private Operand path(String word) {
    Matcher path = PATH.matcher(word);
    expect(path.matches(), "a path such as p0.next or this[], not '" + word + "'");
    Operand operand = root(path.group(1));
    for (Matcher selector = SELECTOR.matcher(path.group(2)); selector.find(); ) {
      FieldRef field = field(operand, selector.group());
      boolean element = field.equals(FieldRef.ELEMENT) && Types.isArray(operand.type());
      String type = Types.ofDescriptor(element ? operand.type().substring(1) : field.descriptor());
      operand =
          new Operand(flow.load(AT, operand.value(), field), Objects.toString(type, Types.OBJECT));
    }
    return operand;
  }

  private Operand root(String name) {
    if (name.equals("shared") || name.equals("null")) {
      return new Operand(name.equals("null") ? Step.NONE : flow.shared(AT, null), Types.OBJECT);
    }
    Operand named = names.get(name);
    if (named == null) {
      throw new ModelException(
          line,
          "the method has no '"
              + name
              + "'; a path starts with this, pN, a name from let, shared or null");
    }
    return named;
  }

  private FieldRef field(Operand base, String selector) {
    expect(
        base.value() != Step.NONE,
        "a reference before '" + selector + "', not a primitive or null");
    if (selector.equals("[]")) {
      return FieldRef.ELEMENT;
    }
    String name = selector.substring(1);
    if (name.startsWith("$") || hierarchy == null) {
      return FieldRef.imaginary(name);
    }
    return hierarchy.ancestry(base.type()).chain().stream()
        .flatMap(file -> file.fields().keySet().stream())
        .filter(field -> field.name().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new ModelException(
                    line,
                    Types.display(base.type())
                        + " has no field "
                        + name
                        + "; write $"
                        + name
                        + " for an imagined one"));
  }

  private String type(String word) {
    Matcher type = NEW_TYPE.matcher(word);
    expect(type.matches(), "a type such as a.b.Class or int[], not '" + word + "'");
    String element = type.group(1).replace('.', '/');
    int dimensions = type.group(2).length() / 2;
    if (element.equals("?")) {
      return Types.ANY_ARRAY;
    }
    Type base = Types.PRIMITIVES.getOrDefault(element, Type.getObjectType(element));
    return dimensions == 0 ? element : "[".repeat(dimensions) + base.getDescriptor();
  }

  private void expect(boolean condition, String expected) {
    if (!condition) {
      throw new ModelException(line, "expected " + expected);
    }
  }
}
