package cases;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The hardest everyday code: callbacks that travel through several library objects. */
final class Pipelines {
  static int sequentialStream() {
    int[] weights = new int[4]; /* imprecise */ //: frame
    return IntStream.range(0, 4).map(i -> weights[i]).sum(); /* imprecise */ //: frame
  }

  static int parallelStream() {
    int[] weights = new int[4]; //: exposed
    return IntStream.range(0, 4).parallel().map(i -> weights[i]).sum();
  }

  static Object collected() {
    List<Point> points = new ArrayList<>(); /* imprecise */ //: frame
    points.add(new Point(1, 2)); /* imprecise */ //: caller
    return points.stream().filter(p -> p.x > 0).collect(Collectors.toList());
  }

  static Object streamReturned() {
    List<Point> points = new ArrayList<>(); //: caller
    return points.stream();
  }

  static int optionalChain() {
    Point p = new Point(1, 2); //: frame
    return Optional.of(p).filter(q -> q.x > 0).map(Point::sum).orElse(0);
  }

  static int sorted() {
    List<Point> points = new ArrayList<>(); //: frame
    points.add(new Point(1, 2)); //: frame
    points.sort(Comparator.comparingInt(Point::sum));
    return points.get(0).x;
  }

  static int grouped() {
    Map<String, List<Point>> groups = new HashMap<>(); //: frame
    Point p = new Point(1, 2); //: frame
    groups.computeIfAbsent("a", key -> new ArrayList<>()).add(p);
    return groups.size();
  }

  static int entries() {
    Map<String, Point> byName = new TreeMap<>(); //: frame
    byName.put("a", new Point(1, 2)); //: frame
    int sum = 0;
    for (Map.Entry<String, Point> entry : byName.entrySet()) {
      sum += entry.getValue().x;
    }
    return sum;
  }
}
