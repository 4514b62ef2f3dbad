package cases;

import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringReader;
import java.io.StringWriter;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Date;
import java.util.Formattable;
import java.util.Formatter;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Scanner;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Strings, regular expressions, logging, and input and output in memory. */
final class Text {
  private static final Pattern NUMBER = Pattern.compile("(\\d+)");
  private static final Logger LOG = Logger.getLogger("everyday");

  static String appendOwnObject(String name) {
    Item item = new Item(name, 1); //: frame
    StringBuilder text = new StringBuilder(); //: frame
    return text.append("item ").append(item).toString();
  }

  static String appendAnyObject(Object value) {
    StringBuilder text = new StringBuilder(); //: frame
    return text.append('[').append(value).append(']').toString();
  }

  static String listToString(String name) {
    List<Item> items = new ArrayList<>(); //: frame
    items.add(new Item(name, 1)); //: frame
    return "items " + items;
  }

  static String join(String first, String second) {
    List<String> parts = new ArrayList<>(); //: frame
    parts.add(first);
    parts.add(second);
    return String.join(", ", parts);
  }

  static String formatVarargs(String name, int count) {
    return String.format("%s: %d", name, count); //: frame
  }

  static String formatOwnObject(String name) {
    Item item = new Item(name, 1); //: frame
    return "<%s>".formatted(item); //: frame
  }

  static int hashVarargs(String name, int count) {
    return Objects.hash(name, count); //: frame
  }

  static int splitOnComma(String line) {
    return line.split(",").length; //: captured java.lang.String[]
  }

  static int splitOnSpaces(String line) {
    return line.trim().split("\\s+")[0].length(); //: captured java.lang.String[]
  }

  static boolean matches(String text) {
    return NUMBER.matcher(text).matches(); //: captured java.util.regex.Matcher
  }

  static int findGroups(String text) {
    int total = 0;
    Matcher matcher = NUMBER.matcher(text); //: captured java.util.regex.Matcher
    while (matcher.find()) {
      total += matcher.group(1).length();
    }
    return total;
  }

  static int characters(String text) {
    int digits = 0;
    for (char c : text.toCharArray()) { //: captured char[]
      digits += Character.isDigit(c) ? 1 : 0;
    }
    return digits;
  }

  static int utf8Length(String text) {
    return text.getBytes(StandardCharsets.UTF_8).length; /* imprecise */ //: captured byte[]
  }

  static int guardedLogging(String name) {
    Item item = new Item(name, 1); //: frame
    if (LOG.isLoggable(Level.FINE)) {
      LOG.fine("made " + item);
    }
    return item.weight();
  }

  static void handlersGetParameters(String name) {
    LOG.log(Level.FINE, "made {0}", new Item(name, 1)); //: exposed
  }

  static String firstLine(String text) throws IOException {
    StringReader source = new StringReader(text); //: frame
    try (BufferedReader reader = new BufferedReader(source)) { //: frame
      return reader.readLine();
    }
  }

  static byte[] encode(String name, int count) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream(); //: frame
    try (DataOutputStream out = new DataOutputStream(bytes)) { //: frame
      out.writeUTF(name);
      out.writeInt(count);
    }
    return bytes.toByteArray();
  }

  static String printToString(String name) {
    StringWriter text = new StringWriter(); //: frame
    try (PrintWriter out = new PrintWriter(text)) { //: frame
      out.println(name);
    }
    return text.toString();
  }

  static String scan(String text) {
    try (Scanner scanner = new Scanner(text)) { //: frame
      return scanner.next();
    }
  }

  static int byteBuffer(int value) {
    byte[] bytes = new byte[4]; //: frame
    ByteBuffer.wrap(bytes).putInt(value); //: captured java.nio.HeapByteBuffer
    return bytes[0];
  }

  static Object matcherIsReturned(String text) {
    return NUMBER.matcher(text); //: uncaptured java.util.regex.Matcher
  }

  static void matcherIsItsOwnResult(String text) {
    World.keep(NUMBER.matcher(text).reset()); //: uncaptured java.util.regex.Matcher
  }

  static boolean matchesUnknownText(CharSequence text) {
    return NUMBER.matcher(text).matches(); //: captured java.util.regex.Matcher
  }

  static boolean matchedTextStays() {
    StringBuilder text = new StringBuilder("1"); //: frame
    return NUMBER.matcher(text).matches();
  }

  static Matcher matcherHoldsItsText() {
    StringBuilder text = new StringBuilder("1"); //: caller
    return NUMBER.matcher(text);
  }

  static boolean matchedTextKeepsItself() {
    CharSequence text = new KeptWhenRead(); //: exposed
    return NUMBER.matcher(text).find();
  }

  static void splitAndKept(String line) {
    World.keep(line.split(",")); //: uncaptured java.lang.String[]
  }

  static String unsplitStringIsItsOwnPart(char[] letters) {
    String line = new String(letters); //: caller
    return line.split(",")[0];
  }

  static String formatsPlainObject() {
    Object value = new Object(); //: frame
    return String.format(Locale.ROOT, "%s %<h", value);
  }

  static String formatCallsToString() {
    Object value = new KeptWhenPrinted(); //: exposed
    return String.format("%s", value);
  }

  static String formatCallsHashCode() {
    Object value = new KeptWhenHashed(); //: exposed
    return "%h".formatted(value);
  }

  static String formatCallsFormatTo() {
    Object value = new KeptWhenFormatted(); //: exposed
    return String.format(Locale.ROOT, "%s", value);
  }

  static String formatAsksADate() {
    Object value = new KeptWhenTimed(); //: exposed
    return String.format("%tY", value);
  }

  static String formatAsksANumber() {
    Object value = new KeptWhenSigned(); //: exposed
    return String.format("%d", value);
  }

  private static final class KeptWhenRead implements CharSequence {
    @Override
    public int length() {
      return 1;
    }

    @Override
    public char charAt(int index) {
      World.keep(this);
      return '1';
    }

    @Override
    public CharSequence subSequence(int start, int end) {
      return "1";
    }
  }

  private static final class KeptWhenPrinted {
    @Override
    public String toString() {
      World.keep(this);
      return "";
    }
  }

  private static final class KeptWhenHashed {
    @Override
    public int hashCode() {
      World.keep(this);
      return 0;
    }

    @Override
    public String toString() {
      return "";
    }
  }

  private static final class KeptWhenFormatted implements Formattable {
    @Override
    public void formatTo(Formatter formatter, int flags, int width, int precision) {
      World.keep(this);
    }
  }

  private static final class KeptWhenTimed extends Date {
    @Override
    public long getTime() {
      World.keep(this);
      return 0;
    }

    @Override
    public int hashCode() {
      return 0;
    }

    @Override
    public String toString() {
      return "";
    }
  }

  private static final class KeptWhenSigned extends BigInteger {
    KeptWhenSigned() {
      super(new byte[] {1});
    }

    @Override
    public int signum() {
      World.keep(this);
      return 1;
    }

    @Override
    public String toString() {
      return "";
    }
  }
}
