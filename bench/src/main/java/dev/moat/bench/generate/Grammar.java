package dev.moat.bench.generate;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Named rules with weighted alternatives. {@code programs.grammar} describes the notation. */
final class Grammar {
  private static final Pattern RULE = Pattern.compile("\\$(?!block|id)([a-z]+)");

  /** An alternative is listed as many times as it weighs. */
  private final Map<String, List<String>> rules = new LinkedHashMap<>();

  Grammar(String text) {
    List<String> alternatives = new ArrayList<>();
    for (String line : text.lines().toList()) {
      if (line.startsWith("[")) {
        alternatives = new ArrayList<>();
        rules.put(line.substring(1, line.length() - 1), alternatives);
      } else if (!line.isEmpty() && !line.startsWith("#")) {
        int space = line.indexOf(' ');
        int weight = Integer.parseInt(line.substring(0, space));
        alternatives.addAll(Collections.nCopies(weight, line.substring(space + 1)));
      }
    }
  }

  List<String> rulesStartingWith(String prefix) {
    return rules.keySet().stream().filter(rule -> rule.startsWith(prefix)).toList();
  }

  /** A text with each rule that it names expanded, and those that the expansions name. */
  String expand(String text, Random random) {
    return RULE.matcher(text)
        .replaceAll(
            rule -> Matcher.quoteReplacement(expand(choose(rule.group(1), random), random)));
  }

  String choose(String rule, Random random) {
    List<String> alternatives = Objects.requireNonNull(rules.get(rule), rule);
    return alternatives.get(random.nextInt(alternatives.size()));
  }
}
