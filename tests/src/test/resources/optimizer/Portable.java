import java.lang.reflect.InaccessibleObjectException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;

/** For Java 8, though compiled against a later JDK, whose additions it tries with care. */
public class Portable {
  static final class Size {
    final int w;
    Size(int w) { this.w = w; }
  }

  static class Later {
    static Size open() {
      try { Thread.yield(); } catch (InaccessibleObjectException e) { return null; }
      return new Size(1);
    }
  }

  interface HasFirst { default Size first() { return new Size(7); } }
  static final class Names extends ArrayList<String> implements HasFirst {}
  static final class Plain implements HasFirst {}

  static boolean never;

  static String joined(String name, int n) { return name + ":" + n; }
  static String appended(StringBuilder out, String name, int n) { return out.append(name + ":" + n).toString(); }
  static String formatted(Object name, int n) { return String.format("%s: %d%%", name, n); }
  static String replaced(String text) { return text.replaceAll("a+", "b").replaceAll("c", "d"); }
  static int hashed(int a, long b) { return Objects.hash(a, b) + Optional.of(a).map(n -> n + 1).get(); }
  static int listed(int a) { return Arrays.asList(a, 2).get(1); }
  static int caught() { return never ? Later.open().w : 0; }
  static int inheritsFromJdk(Names names) { return names.first().w; }
  static int inheritsNothing(Plain plain) { return plain.first().w; }

  static int newerFactory() { return List.of(1, 2).size(); }
  static boolean newerMethod(int n) { return Optional.of(n).isEmpty(); }
  static String newerFormat(String name) { return "%s!".formatted(name); }
  static boolean newerInterface() {
    Object builder = new StringBuilder();
    return builder instanceof Comparable && new Size(1).w > 0;
  }

  static Object attempt(Callable<Object> work) throws Exception {
    try {
      return work.call();
    } catch (LinkageError e) {
      return "absent";
    }
  }

  public static void main(String[] args) throws Exception {
    System.out.println(Arrays.asList(
        joined("a", 1), appended(new StringBuilder(), "b", 2), formatted("c", 3), replaced("aac"),
        hashed(1, 2), listed(1), caught(), attempt(() -> newerFactory()),
        attempt(() -> newerMethod(1)), attempt(() -> newerFormat("d")), newerInterface()));
  }
}
