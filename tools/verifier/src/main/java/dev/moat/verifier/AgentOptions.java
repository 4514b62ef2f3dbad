package dev.moat.verifier;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What follows {@code -javaagent:JAR=}, such as {@code report=r.json,profile=p.json}.
 *
 * @param report the JSON report whose verdicts are checked
 * @param profile where the profile goes; {@code %p} in its name stands for the process id
 * @param effort how closely the program is watched
 */
record AgentOptions(Path report, @Nullable Path profile, Effort effort) {
  /** Throws an {@link IllegalArgumentException} that tells the user what is wrong. */
  static AgentOptions parse(String text) {
    Map<String, String> given = new HashMap<>();
    for (String option : text.split(",(?=\\w+=)", -1)) {
      int equals = option.indexOf('=');
      if (equals > 0) {
        String name = option.substring(0, equals);
        if (given.put(name, option.substring(equals + 1)) != null) {
          throw new IllegalArgumentException("the agent's option " + name + " is given twice");
        }
      } else if (!option.isEmpty()) {
        throw new IllegalArgumentException("the agent takes NAME=VALUE, not '" + option + "'");
      }
    }
    String report = given.remove("report");
    if (report == null) {
      throw new IllegalArgumentException("the agent needs the option report=FILE");
    }
    String profile = given.remove("profile");
    String process = Long.toString(ProcessHandle.current().pid());
    Effort effort =
        new Effort(
            count(given, "samples", Effort.DEFAULT_SAMPLES),
            count(given, "walk", Effort.DEFAULT_WALK),
            flag(given, "all", profile != null));
    if (effort.samples() < 1) {
      throw new IllegalArgumentException("samples must be at least 1");
    }
    if (!given.isEmpty()) {
      throw new IllegalArgumentException("the agent has no option " + given.keySet());
    }
    Path output = profile == null ? null : Path.of(profile.replace("%p", process));
    if (output != null && isSameFile(output, Path.of(report))) {
      throw new IllegalArgumentException(output + ": the profile would overwrite the report");
    }
    return new AgentOptions(Path.of(report), output, effort);
  }

  private static boolean isSameFile(Path first, Path second) {
    try {
      return Files.isSameFile(first, second);
    } catch (IOException e) {
      return false;
    }
  }

  private static boolean flag(Map<String, String> given, String name, boolean absent) {
    String value = given.remove(name);
    if (value != null && !value.matches("[01]")) {
      throw new IllegalArgumentException(name + " must be 0 or 1, not '" + value + "'");
    }
    return value == null ? absent : value.equals("1");
  }

  private static int count(Map<String, String> given, String name, int absent) {
    String value = given.remove(name);
    if (value != null && !value.matches("\\d{1,9}")) {
      throw new IllegalArgumentException(name + " must be a whole number, not '" + value + "'");
    }
    return value == null ? absent : Integer.parseInt(value);
  }

  @Override
  public String toString() {
    return "report="
        + report
        + (profile == null ? "" : ",profile=" + profile)
        + (",samples=" + effort.samples())
        + (",walk=" + effort.walk())
        + (",all=" + (effort.everySite() ? 1 : 0));
  }
}
