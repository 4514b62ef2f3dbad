package dev.moat.check.rules;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * A line of a rule file or a baseline. Blank lines and extra spaces mean nothing, and a word that
 * starts with {@code #} begins a comment. In a word, {@code %20} is a space, as in a URL.
 *
 * @param place such as {@code hot.rules:3}
 */
public record WordLine(String place, List<String> words) {
  private static final Pattern SPACE = Pattern.compile("[\\s\\p{Z}]+");
  private static final Pattern ESCAPES = Pattern.compile("(?:%\\p{XDigit}{2})+");
  private static final Pattern UNSAFE = Pattern.compile("[%\\p{Z}\\p{C}]|^#");
  private static final HexFormat HEX = HexFormat.of().withPrefix("%").withUpperCase();

  /** The lines of a text that say something. */
  public static List<WordLine> in(String name, String text) {
    List<WordLine> lines = new ArrayList<>();
    List<String> raw = text.lines().toList();
    for (int i = 0; i < raw.size(); i++) {
      List<String> words =
          SPACE
              .splitAsStream(raw.get(i))
              .filter(word -> !word.isEmpty())
              .takeWhile(word -> !word.startsWith("#"))
              .map(WordLine::decode)
              .toList();
      if (!words.isEmpty()) {
        lines.add(new WordLine(name + ":" + (i + 1), words));
      }
    }
    return lines;
  }

  /** The line that reads back as some words. */
  public static String of(List<String> words) {
    return words.stream().map(WordLine::encode).collect(Collectors.joining(" "));
  }

  private static String encode(String word) {
    return UNSAFE
        .matcher(word)
        .replaceAll(found -> HEX.formatHex(found.group().getBytes(StandardCharsets.UTF_8)));
  }

  private static String decode(String word) {
    return ESCAPES
        .matcher(word)
        .replaceAll(
            found ->
                Matcher.quoteReplacement(
                    new String(HEX.parseHex(found.group()), StandardCharsets.UTF_8)));
  }
}
