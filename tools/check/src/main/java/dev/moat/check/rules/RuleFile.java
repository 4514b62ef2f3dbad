package dev.moat.check.rules;

import dev.moat.api.AllocationPolicy;
import dev.moat.api.MethodId;
import dev.moat.report.files.UserError;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Reads rules for code that cannot be annotated. A name that the program lacks is an error, since a
 * rule that binds nothing would pass for ever, unless its line is marked as optional.
 *
 * <pre>{@code
 * no-escape com.example.Parser#parse:p0 throwing-paths
 * ignore-allocation java.util.List#add on com.example.Book#orders optional
 * }</pre>
 */
final class RuleFile {
  private static final String THROWING_PATHS = "throwing-paths";
  private static final String STEADY_STATE = "steady-state";
  static final String OPTIONAL = "optional";
  static final String UNDER = "under";
  static final String AT = "at";
  private static final String ON = "on";

  private final Declarations declarations;
  private final List<Rule> rules = new ArrayList<>();
  private final List<AllocationPolicy.IgnoredCalls> ignoredCalls = new ArrayList<>();
  private final List<String> errors = new ArrayList<>();

  RuleFile(Declarations declarations) {
    this.declarations = declarations;
  }

  List<Rule> rules() {
    return rules;
  }

  /** The excuses that hold only under a method, at one, or on a field. */
  List<AllocationPolicy.IgnoredCalls> ignoredCalls() {
    return ignoredCalls;
  }

  /** One for each line that is malformed or stale. */
  List<String> errors() {
    return errors;
  }

  /** Adds the lines of a text. */
  void read(String name, String text) {
    for (WordLine line : WordLine.in(name, text)) {
      boolean optional = line.words().stream().skip(2).anyMatch(OPTIONAL::equalsIgnoreCase);
      try {
        read(line);
      } catch (RuleTarget.Missing e) {
        if (!optional) {
          errors.add(line.place() + ": " + e.getMessage());
        }
      } catch (UserError e) {
        errors.add(line.place() + ": " + e.getMessage());
      }
    }
  }

  private void read(WordLine line) throws RuleTarget.Missing {
    List<String> words = line.words();
    Demand demand = demand(words.get(0));
    RuleTarget target = target(demand, words.size() > 1 ? words.get(1) : "");
    checkTarget(demand, target);
    Set<String> flags = new HashSet<>();
    Map<String, RuleTarget> places = new HashMap<>();
    Iterator<String> rest = words.listIterator(2);
    while (rest.hasNext()) {
      String word = rest.next().toLowerCase(Locale.ROOT);
      if (demand == Demand.IGNORE_ALLOCATION
          && List.of(UNDER, AT, ON).contains(word)
          && places.isEmpty()
          && rest.hasNext()) {
        places.put(word, target(demand, rest.next()));
      } else if (!flagsOf(demand).contains(word) || !flags.add(word)) {
        throw expected(demand);
      }
    }
    if (places.values().stream().anyMatch(place -> place.parameter() != null)) {
      throw expected(demand);
    }
    Rule.Reach reach = new Rule.Reach(flags.contains(THROWING_PATHS), flags.contains(STEADY_STATE));
    if (!places.isEmpty()) {
      ignoreCalls(target.methods(), places);
    } else if (demand == Demand.CONFINED && target.parameter() == null) {
      rules.add(new Rule(demand, target.className(), null, null, reach, line.place()));
    } else {
      target
          .methods()
          .forEach(
              method ->
                  rules.add(Rule.on(demand, method, target.parameter(), reach, line.place())));
    }
  }

  private void ignoreCalls(List<MethodId> called, Map<String, RuleTarget> places)
      throws RuleTarget.Missing {
    RuleTarget under = places.get(UNDER);
    RuleTarget at = places.get(AT);
    RuleTarget on = places.get(ON);
    ignoredCalls.add(
        new AllocationPolicy.IgnoredCalls(
            method -> called.stream().anyMatch(named -> declarations.isCallOf(method, named)),
            under == null ? Set.of() : Set.copyOf(under.methods()),
            at == null ? Set.of() : Set.copyOf(at.methods()),
            on == null ? Set.of() : Set.of(on.field())));
  }

  private static Demand demand(String word) {
    return Arrays.stream(Demand.values())
        .filter(known -> known.word().equalsIgnoreCase(word))
        .findFirst()
        .orElseThrow(
            () ->
                new UserError(
                    "expected one of "
                        + Arrays.stream(Demand.values()).map(Demand::word).toList()
                        + ", not '"
                        + word
                        + "'"));
  }

  private RuleTarget target(Demand demand, String word) {
    return RuleTarget.parse(declarations, word).orElseThrow(() -> expected(demand));
  }

  private static List<String> flagsOf(Demand demand) {
    return demand == Demand.NO_ALLOCATION
        ? List.of(THROWING_PATHS, STEADY_STATE, OPTIONAL)
        : List.of(THROWING_PATHS, OPTIONAL);
  }

  private static UserError expected(Demand demand) {
    return new UserError(
        "expected '"
            + demand.word()
            + " CLASS[#NAME[DESCRIPTOR][:PARAMETER]]"
            + (demand == Demand.IGNORE_ALLOCATION ? " [under METHOD | at METHOD | on FIELD]" : "")
            + flagsOf(demand).stream().map(flag -> " [" + flag + "]").collect(Collectors.joining())
            + "'");
  }

  private static void checkTarget(Demand demand, RuleTarget target) {
    boolean hasParameter = target.parameter() != null;
    boolean fits =
        switch (demand) {
          case NO_ESCAPE -> true;
          case NO_ALLOCATION, IGNORE_ALLOCATION -> !hasParameter;
          case CONFINED -> hasParameter || target.name() == null;
          case TAKES_OWNERSHIP -> hasParameter;
        };
    if (!fits) {
      throw new UserError(
          demand.word()
              + (hasParameter
                  ? " cannot be about a parameter"
                  : " needs a parameter, as in a.Queue#offer:p0"));
    }
  }
}
