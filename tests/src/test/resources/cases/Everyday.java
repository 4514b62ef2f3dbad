package cases;

import java.io.StringWriter;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.StringTokenizer;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;

/** More of the JDK, as ordinary code uses it. */
final class Everyday {
  static int linkedList() {
    List<Point> points = new LinkedList<>(); //: frame
    points.add(new Point(1, 2)); //: frame
    return points.iterator().next().x; //: captured java.util.LinkedList$ListItr
  }

  static void linkedListElementIsKept() {
    LinkedList<Point> points = new LinkedList<>(); //: frame
    points.add(new Point(1, 2)); //: global
    World.last = points.getLast();
  }

  static int linkedMap() {
    Map<String, Point> byName = new LinkedHashMap<>(); //: frame
    byName.put("a", new Point(1, 2)); //: frame
    int sum = 0;
    for (Point p : byName.values()) {
      sum += p.x;
    }
    return sum;
  }

  static int mapEntries() {
    Map<Integer, Point> byNumber = new HashMap<>(); //: frame
    byNumber.put(1, new Point(1, 2)); //: frame
    int sum = 0;
    for (Map.Entry<Integer, Point> entry : byNumber.entrySet()) {
      sum += entry.getKey() + entry.getValue().x;
    }
    return sum;
  }

  static Object mapValueOutlivesMap() {
    Map<String, Point> byName = new HashMap<>(); //: frame
    byName.put("a", new Point(1, 2)); //: caller
    return byName.remove("a");
  }

  static int counted(String word) {
    Map<String, Integer> counts = new HashMap<>(); //: frame
    counts.merge(word, 1, Integer::sum);
    return counts.getOrDefault(word, 0);
  }

  static boolean setOfObjects() {
    Set<Point> seen = new HashSet<>(); //: frame
    return seen.add(new Point(1, 2)); //: frame
  }

  static boolean identityMap() {
    Map<Point, String> seen = new IdentityHashMap<>(); //: frame
    return seen.put(new Point(1, 2), "a") == null; //: frame
  }

  static int sortedSet() {
    Set<String> names = new TreeSet<>(); //: frame
    names.add("a");
    return names.size();
  }

  static int queue() {
    PriorityQueue<Integer> queue = new PriorityQueue<>(); //: frame
    queue.add(1);
    return queue.poll();
  }

  static int dequeLoop() {
    ArrayDeque<Point> work = new ArrayDeque<>(); //: frame
    work.add(new Point(1, 2)); //: frame
    return work.iterator().next().x;
  }

  static int asList() {
    Point[] points = new Point[1]; //: frame
    points[0] = new Point(1, 2); //: frame
    return Arrays.asList(points).get(0).x;
  }

  static int immutableList() {
    Point p = new Point(1, 2); //: frame
    return List.of(p, p, p).get(0).x;
  }

  static int singleton() {
    Point p = new Point(1, 2); //: frame
    return Collections.singletonList(p).iterator().next().x;
  }

  static int addAllAndRemove() {
    List<Point> from = new ArrayList<>(); //: frame
    List<Point> to = new ArrayList<>(); //: frame
    from.add(new Point(1, 2)); //: frame
    to.addAll(from);
    to.removeIf(p -> p.x > 0);
    for (Iterator<Point> all = to.iterator(); all.hasNext(); ) {
      all.next();
      all.remove();
    }
    return to.subList(0, 0).size();
  }

  static Object toArray() {
    List<Point> points = new ArrayList<>(); //: frame
    points.add(new Point(1, 2)); //: caller
    return points.toArray(Point[]::new);
  }

  static String listToString() {
    List<String> words = new ArrayList<>(); //: frame
    words.add("a");
    return words.toString();
  }

  static String joined() {
    List<String> words = new ArrayList<>(); //: frame
    words.add("a");
    return String.join(",", words);
  }

  static String editedBuilder(CharSequence unknown) {
    StringBuilder text = new StringBuilder("a"); //: frame
    text.insert(0, 1L).append(1f).append(unknown).reverse().setLength(1);
    return text.substring(0);
  }

  static String writer() {
    StringWriter out = new StringWriter(); //: frame
    out.write("a");
    return out.toString();
  }

  static String decoded() {
    byte[] bytes = new byte[3]; /* imprecise */ //: frame
    return new String(bytes, StandardCharsets.UTF_8); //: caller
  }

  static boolean tokens(String text) {
    return new StringTokenizer(text).hasMoreTokens(); //: frame
  }

  static int bits() {
    BitSet bits = new BitSet(); //: frame
    bits.set(3);
    return bits.cardinality();
  }

  static int buffer() {
    byte[] bytes = new byte[4]; //: frame
    return ByteBuffer.wrap(bytes).getInt();
  }

  static int big() {
    return new BigInteger("1").add(BigInteger.ONE).signum(); //: frame
  }

  static int counter() {
    return new AtomicInteger().incrementAndGet(); //: frame
  }

  static boolean atomicCell() {
    AtomicReference<Object> cell = new AtomicReference<>(); //: frame
    return cell.compareAndSet(null, "a");
  }

  static boolean compared() {
    int[] numbers = new int[2]; //: frame
    Point p = new Point(1, 2); //: frame
    return Arrays.equals(numbers, numbers) && Objects.equals(p, "a") && Objects.requireNonNull(p, "p") != null;
  }

  static void swappedOut() {
    AtomicReference<Object> cell = new AtomicReference<>(); //: frame
    cell.lazySet(new Object()); //: global
    World.last = cell.getAndSet(null);
  }

  static void invoked() throws ReflectiveOperationException {
    Class<?>[] types = {Object.class}; //: frame
    Object value = new Object(); //: global
    Object[] arguments = {value}; //: frame
    World.class.getDeclaredMethod("keep", types).invoke(null, arguments);
  }

  static void constructed() throws ReflectiveOperationException {
    Class<?>[] types = {Object.class}; //: frame
    Object value = new Object(); //: global
    Object[] arguments = {value}; //: frame
    World.last = AtomicReference.class.getConstructor(types).newInstance(arguments);
  }
}
