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
  private static final CharMatcher BLANK = CharMatcher.whitespace().or(CharMatcher.is('\uFEFF'));

  private ModelParser() {}

  static List<Model> parse(String source, String text) {
    List<Model> models = new ArrayList<>();
    List<Model.Line> statements = new ArrayList<>();
    int number = 0;
    for (String raw : text.lines().toList()) {
      List<String> words =
          Splitter.on(BLANK)
              .omitEmptyStrings()
              .splitToStream(raw)
              .takeWhile(word -> !word.startsWith("#"))
              .toList();
      Model.Line line = new Model.Line(source, ++number, words);
      if (words.isEmpty()) {
        continue;
      }
      if (words.get(0).equals("method") || words.get(0).equals("static")) {
        // Headers in a row share the statements that follow them.
        statements = statements.isEmpty() ? statements : new ArrayList<>();
        models.add(header(line, statements));
      } else if (models.isEmpty()) {
        throw new ModelException(line, "expected 'method CLASS#NAME' before any statement");
      } else {
        statements.add(line);
      }
    }
    if (!models.isEmpty() && statements.isEmpty()) {
      throw new ModelException(
          models.get(models.size() - 1).header(),
          "the model has no statements; write 'nothing' if the method keeps nothing");
    }
    return models;
  }

  private static Model header(Model.Line line, List<Model.Line> statements) {
    boolean isStatic = line.words().get(0).equals("static");
    List<String> words = line.words().subList(isStatic ? 1 : 0, line.words().size());
    if (words.size() != 2 || !words.get(0).equals("method")) {
      throw new ModelException(line, "expected '[static] method CLASS#NAME[DESCRIPTOR]'");
    }
    MethodRef method = method(line, words.get(1));
    return new Model(
        line, method.owner(), method.name(), method.descriptor(), isStatic, statements);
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
