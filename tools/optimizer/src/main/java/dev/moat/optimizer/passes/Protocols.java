package dev.moat.optimizer.passes;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.Resources;
import dev.moat.optimizer.OptimizerException;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.ir.MemberRef;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What the methods of reference-counted objects do, as protocol files say. Immutable. */
public final class Protocols {
  private static final Pattern LINE = Pattern.compile("(\\S+)\\s+([^\\s#]+)#([^\\s#*]+)(\\*?)");

  /** The first word of a line. */
  enum Role {
    /** Returns a new object that nothing else holds, with a count of one. */
    CREATE,
    /** Adds one to the count, and returns its receiver or nothing. */
    RETAIN,
    /** Takes one from the count, and returns whether that was the last, or nothing. */
    RELEASE,
    /** Neither reads nor changes the count, and keeps no reference to its receiver. */
    NEUTRAL
  }

  private record Rule(Role role, String type, String name, boolean isPrefix) {}

  private final List<Rule> rules;

  private Protocols(List<Rule> rules) {
    this.rules = rules;
  }

  /** Netty's protocol. */
  public static Protocols builtIn() {
    String name = "netty.protocol";
    try {
      return new Protocols(List.of())
          .and(name, Resources.toString(Resources.getResource(Protocols.class, name), UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * These protocols and those of a file.
   *
   * @throws OptimizerException if a line is malformed
   */
  public Protocols and(String file, String text) {
    List<Rule> all = new ArrayList<>(rules);
    List<String> lines = text.lines().map(String::strip).toList();
    for (int i = 0; i < lines.size(); i++) {
      if (!lines.get(i).isEmpty() && !lines.get(i).startsWith("#")) {
        all.add(parse(lines.get(i), file + ":" + (i + 1)));
      }
    }
    return new Protocols(all);
  }

  private static Rule parse(String line, String place) {
    Matcher words = LINE.matcher(line);
    if (!words.matches()) {
      throw new OptimizerException(place + ": expected a role and then CLASS#METHOD");
    }
    Role role =
        Arrays.stream(Role.values())
            .filter(known -> known.name().toLowerCase(Locale.ROOT).equals(words.group(1)))
            .findFirst()
            .orElseThrow(
                () ->
                    new OptimizerException(
                        place + ": expected create, retain, release or neutral"));
    return new Rule(
        role, words.group(2).replace('.', '/'), words.group(3), !words.group(4).isEmpty());
  }

  /** Whether a method, of a rule's class or one below it, has a role. */
  boolean hasRole(MemberRef method, Role role, Classes classes) {
    return rules.stream()
        .anyMatch(
            rule ->
                rule.role() == role
                    && (rule.isPrefix()
                        ? method.name().startsWith(rule.name())
                        : method.name().equals(rule.name()))
                    && classes.subtyping(method.owner(), rule.type()) == Classes.Subtyping.YES);
  }
}
