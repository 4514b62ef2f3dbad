package dev.moat.bench.generate;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;

/** Named rules with weighted alternatives. {@code programs.grammar} describes the notation. */
final class Grammar {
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

  String choose(String rule, Random random) {
    List<String> alternatives = Objects.requireNonNull(rules.get(rule), rule);
    return alternatives.get(random.nextInt(alternatives.size()));
  }
}
