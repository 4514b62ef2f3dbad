package dev.moat.summaries.model;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Splits a model file into models. {@link ModelCompiler} gives their statements a meaning. */
final class ModelParser {
  private static final String FIELD_TYPE = "\\[*(?:[BCDFIJSZ]|L[^;.\\[]+;)";
  private static final Pattern METHOD =
      Pattern.compile(
          "([^#()/;\\[]+)#([^#()/;.\\[]+)(\\((?:" + FIELD_TYPE + ")*\\)(?:V|" + FIELD_TYPE + "))?");

  private ModelParser() {}

  static List<Model> parse(String source, String text) {
    List<Model> models = new ArrayList<>();
    List<Model.Line> statements = new ArrayList<>();
    for (Model.Line line : lines(source, text)) {
      if (line.words().get(0).equals("method")) {
        if (line.words().size() != 2) {
          throw new ModelException(line, "expected 'method CLASS#NAME[DESCRIPTOR]'");
        }
        // Headers in a row share the statements that follow them.
        statements = statements.isEmpty() ? statements : new ArrayList<>();
        MethodRef method = method(line, line.words().get(1));
        models.add(new Model(line, method.owner(), method.name(), method.descriptor(), statements));
      } else if (models.isEmpty()) {
        throw new ModelException(line, "expected 'method CLASS#NAME' before any statement");
      } else {
        statements.add(line);
      }
    }
    models.forEach(ModelParser::requireStatements);
    return models;
  }

  /** Reads the statements of a model that has no header. */
  static Model parseFor(MethodRef method, String text) {
    String source = "the summary of " + method;
    Model.Line header = new Model.Line(source, 1, List.of());
    Model model =
        new Model(header, method.owner(), method.name(), method.descriptor(), lines(source, text));
    requireStatements(model);
    return model;
  }

  /** An empty model would claim the most, so it must not come about by accident. */
  private static void requireStatements(Model model) {
    if (model.statements().isEmpty()) {
      throw new ModelException(
          model.header(),
          "the model has no statements; write 'nothing' if the method keeps nothing");
    }
  }

  private static List<Model.Line> lines(String source, String text) {
    List<Model.Line> lines = new ArrayList<>();
    int number = 0;
    for (String raw : text.lines().toList()) {
      number++;
      List<String> words =
          Splitter.on(CharMatcher.whitespace())
              .omitEmptyStrings()
              .splitToStream(raw.replace("=", " = "))
              .takeWhile(word -> !word.startsWith("#"))
              .toList();
      if (!words.isEmpty()) {
        lines.add(new Model.Line(source, number, words));
      }
    }
    return lines;
  }

  /** Reads {@code CLASS#NAME[DESCRIPTOR]}. A descriptor that is left out comes back empty. */
  static MethodRef method(Model.Line line, String word) {
    Matcher matcher = METHOD.matcher(word);
    if (!matcher.matches()) {
      throw new ModelException(
          line, "'" + word + "' is not of the form a.b.Class#name or a.b.Class#name(La/b/C;I)V");
    }
    return new MethodRef(
        matcher.group(1).replace('.', '/'),
        matcher.group(2),
        Objects.toString(matcher.group(3), ""));
  }
}
