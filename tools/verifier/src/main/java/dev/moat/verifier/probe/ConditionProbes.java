package dev.moat.verifier.probe;

import dev.moat.verifier.format.ClassCondition;
import dev.moat.verifier.format.Profile;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** The probes of all conditions. They are made before any class loads, and shared by verdicts. */
public final class ConditionProbes {
  private final Registry<ConditionProbe> numbered = new Registry<>();
  private final Map<ClassCondition, ConditionProbe> probes = new HashMap<>();
  private final Map<String, List<ConditionProbe>> byCallingClass = new HashMap<>();
  private final Map<String, List<ConditionProbe>> byFieldName = new HashMap<>();

  void add(ClassCondition condition) {
    if (!probes.containsKey(condition)) {
      ConditionProbe probe = numbered.add(number -> new ConditionProbe(number, condition));
      probes.put(condition, probe);
      if (condition instanceof ClassCondition.InField field) {
        byFieldName.computeIfAbsent(field.name(), key -> new ArrayList<>()).add(probe);
      } else if (condition instanceof ClassCondition.AtCall at) {
        byCallingClass.computeIfAbsent(at.call().className(), key -> new ArrayList<>()).add(probe);
      }
    }
  }

  List<ConditionProbe> of(List<ClassCondition> conditions) {
    return conditions.stream().map(key -> Objects.requireNonNull(probes.get(key))).toList();
  }

  public ConditionProbe get(int number) {
    return numbered.get(number);
  }

  public boolean isEmpty() {
    return probes.isEmpty();
  }

  /** Those that the code of a class could break, given the names of the fields that it uses. */
  public List<ConditionProbe> touchedBy(String className, Set<String> fieldNames) {
    List<ConditionProbe> found = new ArrayList<>(byCallingClass.getOrDefault(className, List.of()));
    fieldNames.forEach(name -> found.addAll(byFieldName.getOrDefault(name, List.of())));
    return found;
  }

  /** Of those that some object came to. */
  public List<Profile.ConditionCount> counts() {
    return numbered.all().stream()
        .map(ConditionProbe::count)
        .filter(count -> count.held() + count.broken() > 0)
        .sorted(
            Comparator.comparing(Profile.ConditionCount::subject)
                .thenComparingLong(Profile.ConditionCount::held))
        .toList();
  }
}
