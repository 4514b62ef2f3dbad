package dev.moat.lsp.text;

import dev.moat.lsp.text.Declaration.Parameter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Finds the headers of methods, of which a class file has only the lines of the bodies. */
public final class MethodHeaders {
  private static final String NAME = "(?<name>[\\w$]++|`[^`\\r\\n]+`)";
  private static final Pattern IN_JAVA =
      Pattern.compile("(?U)(?<![\\w$.])(?<made>new\\s+)?" + NAME + "(?=\\s*\\()");
  private static final Pattern IN_KOTLIN =
      Pattern.compile(
          "(?U)\\b(?:class|fun)\\s+(?:<[^(){}=]*?>\\s*)?(?<receiver>[\\w.]+(?:<[^(){}=]*>)?\\??\\.)?"
              + NAME
              + "(?:<[^(){}=]*>)?(?=\\s*\\()");
  private static final Pattern IN_SCALA =
      Pattern.compile("(?U)\\b(?:class|def)\\s+" + NAME + "(?:\\[[^(){}=]*?\\](?=\\s*[(:=]))?");
  private static final Pattern PARAMETERS = Pattern.compile("\\s*\\(");
  private static final Pattern MORE_PARAMETERS = Pattern.compile("\\(");
  private static final Pattern JAVA_BODY = Pattern.compile("(?U)[\\w\\s$.,<>@\\[\\]]*+\\{");
  private static final Pattern MEMBER =
      Pattern.compile("(?:\\w+\\s+){0,4}(?:fun|def|class|object|trait|interface)\\s");
  private static final Pattern JAVA_PARAMETER = Pattern.compile("(?U)([\\w$]++)[\\s\\[\\]]*+$");
  private static final Pattern OTHER_PARAMETER = Pattern.compile("(?U)([\\w$]++)`?\\s*:");

  private final SourceText text;
  private final boolean java;
  private final Map<String, List<Header>> headers = new HashMap<>();

  /** The last line is that of the body, as far as it can be told. */
  private record Header(Declaration declaration, int lastLine) {}

  public MethodHeaders(SourceText text) {
    this.text = text;
    this.java = text.language() == Language.JAVA;
    Pattern pattern =
        switch (text.language()) {
          case JAVA -> IN_JAVA;
          case KOTLIN -> IN_KOTLIN;
          case SCALA -> IN_SCALA;
        };
    Matcher match = pattern.matcher(text.code());
    while (match.find()) {
      if (!java || match.group("made") == null) {
        String name = match.group("name").replace("`", "");
        header(match).ifPresent(headers.computeIfAbsent(name, key -> new ArrayList<>())::add);
      }
    }
  }

  /**
   * The innermost header of a name whose body holds a line; empty if there is none, or no telling.
   *
   * @param line the line of the method's first instruction, from 0
   */
  public Optional<Declaration> find(String name, int line) {
    List<Declaration> around =
        headers.getOrDefault(name, List.of()).stream()
            .filter(header -> header.declaration.name().line() <= line && line <= header.lastLine)
            .map(Header::declaration)
            .toList();
    if (around.isEmpty()) {
      return Optional.empty();
    }
    Declaration innermost = around.get(around.size() - 1);
    // On the line of the inner header, the instruction may as well belong to the outer method.
    return around.size() > 1 && innermost.name().line() == line
        ? Optional.empty()
        : Optional.of(innermost);
  }

  private Optional<Header> header(Matcher match) {
    List<Parameter> parameters = new ArrayList<>();
    int end = match.end();
    // Scala has any number of parameter lists.
    for (int open = after(PARAMETERS, end); open >= 0; open = after(MORE_PARAMETERS, end)) {
      int close = text.closing(open - 1);
      if (close < 0) {
        return Optional.empty();
      }
      split(open, close, parameters);
      end = close + 1;
    }
    int lastLine = java ? lastLineOfBlock(end) : lineBeforeNextMember(end);
    if (lastLine < 0) {
      return Optional.empty();
    }
    boolean extension = text.language() == Language.KOTLIN && match.group("receiver") != null;
    Span name = text.span(match.start("name"), match.end("name"));
    return Optional.of(
        new Header(new Declaration(name, parameters, text.span(end, end), extension), lastLine));
  }

  /** Returns -1 if no body follows, as after a call. */
  private int lastLineOfBlock(int from) {
    int open = after(JAVA_BODY, from);
    int close = open < 0 ? -1 : text.closing(open - 1);
    return close < 0 ? -1 : text.lineAt(close);
  }

  /** A body in Kotlin or Scala needs no braces. */
  private int lineBeforeNextMember(int from) {
    return IntStream.range(text.lineAt(from) + 1, text.lineCount())
            .filter(line -> MEMBER.matcher(text.stripped(line)).lookingAt())
            .findFirst()
            .orElse(text.lineCount())
        - 1;
  }

  private int after(Pattern pattern, int from) {
    Matcher match = pattern.matcher(text.code()).region(from, text.code().length());
    return match.lookingAt() ? match.end() : -1;
  }

  private void split(int from, int close, List<Parameter> parameters) {
    String code = text.code();
    int start = from;
    int depth = 0;
    for (int at = from; at < close; at++) {
      char next = code.charAt(at);
      boolean arrow = next == '>' && "-=".indexOf(code.charAt(at - 1)) >= 0;
      if ("([{<".indexOf(next) >= 0) {
        depth++;
      } else if (")]}>".indexOf(next) >= 0 && !arrow) {
        depth--;
      } else if (next == ',' && depth == 0) {
        add(start, at, parameters);
        start = at + 1;
      }
    }
    add(start, close, parameters);
  }

  private void add(int start, int end, List<Parameter> parameters) {
    String written = text.code().substring(start, end);
    Matcher name = (java ? JAVA_PARAMETER : OTHER_PARAMETER).matcher(written);
    if (name.find()) {
      int first = end - written.stripLeading().length();
      int last = start + written.stripTrailing().length();
      parameters.add(new Parameter(name.group(1), text.span(first, last)));
    }
  }
}
