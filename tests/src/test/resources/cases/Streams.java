package cases;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Sequential streams over sources of known class, and Optional. The lambdas capture a value. */
final class Streams {
  static List<Item> toList(Item[] items, int limit) {
    return Arrays.stream(items).filter(item -> item.weight() > limit).toList(); //: frame
  }

  static List<String> collectToList(Item[] items, String prefix) {
    return Arrays.stream(items).map(item -> prefix + item.name()).collect(Collectors.toList()); //: frame
  }

  static Map<Integer, List<Item>> groupingBy(Item[] items, int width) {
    return Arrays.stream(items).collect(Collectors.groupingBy(item -> item.weight() / width)); //: frame
  }

  static int counting(String name) {
    List<Item> items = new ArrayList<>(); //: frame
    items.add(new Item(name, 1)); //: frame
    return items.stream().collect(Collectors.groupingBy(Item::name, Collectors.counting())).size();
  }

  static Map<String, Integer> toMap(Item[] items, int extra) {
    return Arrays.stream(items).collect(Collectors.toMap(Item::name, item -> item.weight() + extra, Integer::sum)); //: frame
  }

  static String joining(Item[] items, String suffix) {
    return Arrays.stream(items).map(item -> item.name() + suffix).collect(Collectors.joining(",")); //: frame
  }

  static Item findFirst(Item[] items, String name) {
    return Arrays.stream(items).filter(item -> item.name().equals(name)).findFirst().orElse(null); //: frame
  }

  static boolean anyMatch(Item[] items, int limit) {
    return Arrays.stream(items).anyMatch(item -> item.weight() > limit); //: frame
  }

  static long flatMap(String[] words, String extra) {
    return Arrays.stream(words).flatMap(word -> pair(word, extra)).count(); //: frame
  }

  static List<Item> sortedAndLimited(Item[] items, int limit) {
    Stream<Item> heavy = Arrays.stream(items).filter(item -> item.weight() > limit); //: frame
    return heavy.sorted(Comparator.comparing(Item::name)).limit(3).collect(Collectors.toList());
  }

  static long distinct(Item[] items, int width) {
    return Arrays.stream(items).map(item -> item.weight() / width).distinct().count(); //: frame
  }

  static int sum(Item[] items, int factor) {
    return Arrays.stream(items).mapToInt(item -> item.weight() * factor).sum(); //: frame
  }

  static Item max(Item[] items, int target) {
    return Arrays.stream(items).max(Comparator.comparingInt(item -> item.weight() - target)).orElse(null); //: frame
  }

  static int[] rangeToArray(int n, int factor) {
    return IntStream.range(0, n).map(i -> i * factor).toArray(); //: frame
  }

  static long chars(String text, int wanted) {
    return text.chars().filter(c -> c == wanted).count(); //: frame
  }

  static int optionalChain(String name, int limit) {
    Optional<String> trimmed = Optional.ofNullable(name).map(String::trim); //: captured java.util.Optional
    Optional<String> kept = trimmed.filter(text -> text.length() > limit); //: frame
    return kept.map(String::length).orElseGet(() -> limit + 1); //: frame
  }

  static String optionalOrThrow(String name, int id) {
    return Optional.ofNullable(name).orElseThrow(() -> missing(id)); //: frame
  }

  static int optionalFlatMap(String name, int weight) {
    Item item = new Item(name, weight); //: frame
    return Optional.of(item).flatMap(found -> Optional.ofNullable(found.name())).map(String::length).orElse(0);
  }

  static Stream<Item> lazyStreamKeepsItsLambda(Item[] items, int limit) {
    return Arrays.stream(items).filter(item -> item.weight() > limit); //: caller
  }

  private static Stream<String> pair(String first, String second) {
    return Stream.of(first, second); //: caller
  }

  private static RuntimeException missing(int id) {
    return new IllegalStateException("no name for " + id); //: caller
  }

  static List<Item> parallelToList(Item[] items, int limit) {
    return Arrays.stream(items).parallel().filter(item -> item.weight() > limit).toList(); //: exposed
  }

  static List<Item> parallelOnRequest(Item[] items, int limit, boolean many) {
    Stream<Item> heavy = Arrays.stream(items).filter(item -> item.weight() > limit); //: exposed
    return (many ? heavy.parallel() : heavy).toList();
  }

  static boolean parallelFindAny(Item[] items, int limit) {
    return Arrays.stream(items).parallel().filter(item -> item.weight() > limit).findAny().isPresent(); //: exposed
  }

  static Item foundAndReturned(String name) {
    Item item = new Item(name, 1); //: escapes
    return Stream.of(item, item).findFirst().orElseThrow();
  }

  static void foundAndKept(String name) {
    Item item = new Item(name, 1); //: exposed
    Stream.of(item, item).findFirst().ifPresent(World::keep);
  }

  static long keptOnTheWayToFindFirst(String name) {
    Item item = new Item(name, 1); //: exposed
    return Stream.of(item, item).peek(World::keep).mapToLong(Item::weight).findFirst().orElse(0);
  }

  static Map<String, List<Item>> groupsHoldTheirElements(String name) {
    Item item = new Item(name, 1); //: escapes
    return Stream.of(item, item).collect(Collectors.groupingBy(Item::name));
  }

  static Map<Item, Integer> mapHoldsItsKeys(String name) {
    Item item = new Item(name, 1); //: escapes
    return Stream.of(item, item).collect(Collectors.toMap(key -> key, Item::weight, Integer::sum));
  }

  static void keptAfterFlatMap(String[] words) {
    Item item = new Item("", 1); //: exposed
    Arrays.stream(words).flatMap(word -> Stream.of(item, item)).forEach(World::keep);
  }

  static void keptAfterDistinct(String name) {
    Item item = new Item(name, 1); //: exposed
    Stream.of(item, item).distinct().forEach(World::keep);
  }

  static void charsKeepWhatTheirLambdaKeeps(String text) {
    Item item = new Item(text, 1); //: exposed
    text.chars().forEach(c -> World.keep(item));
  }
}
