package cases;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A temporary list and its element, through everyday pipelines. */
final class Stages {
  static int anyMatch() {
    List<Point> points = new ArrayList<>(); //: frame
    points.add(new Point(1, 2)); //: frame
    return points.stream().anyMatch(p -> p.x > 0) ? 1 : 0;
  }

  static int firstFound() {
    List<Point> points = new ArrayList<>(); //: frame
    points.add(new Point(1, 2)); //: frame
    return points.stream().filter(p -> p.x > 0).findFirst().map(p -> p.y).orElse(0);
  }

  static int forEach() {
    List<Point> points = new ArrayList<>(); //: frame
    points.add(new Point(1, 2)); //: frame
    points.stream().filter(p -> p.x > 0).forEach(p -> p.x++);
    return 0;
  }

  static int twoMaps() {
    List<Point> points = new ArrayList<>(); //: frame
    points.add(new Point(1, 2)); //: frame
    return points.stream().map(p -> p.plus(p)).map(p -> p.plus(p)).mapToInt(Point::sum).sum();
  }

  static int counted() {
    List<Point> points = new ArrayList<>(); //: frame
    points.add(new Point(1, 2)); //: frame
    return (int) points.stream().filter(p -> p.x > 0).filter(p -> p.y > 0).count();
  }

  static int sortedStream() {
    List<Point> points = new ArrayList<>(); //: frame
    points.add(new Point(1, 2)); //: frame
    return points.stream().sorted(Comparator.comparingInt(Point::sum)).mapToInt(p -> p.x).sum();
  }

  static int largest() {
    List<Point> points = new ArrayList<>(); //: frame
    points.add(new Point(1, 2)); //: frame
    return points.stream().max(Comparator.comparingInt(p -> p.x)).get().y;
  }

  static int joined() {
    List<Point> points = new ArrayList<>(); //: frame
    points.add(new Point(1, 2)); //: frame
    return points.stream().map(p -> "x" + p.x).collect(Collectors.joining(",")).length();
  }

  static int listed() {
    List<Point> points = new ArrayList<>(); //: frame
    points.add(new Point(1, 2)); //: frame
    return points.stream().filter(p -> p.x > 0).toList().size();
  }

  static int inASet() {
    List<Point> points = new ArrayList<>(); //: frame
    points.add(new Point(1, 2)); //: frame
    return points.stream().collect(Collectors.toSet()).size();
  }

  static int groupedStream() {
    List<Point> points = new ArrayList<>(); //: frame
    points.add(new Point(1, 2)); //: frame
    return points.stream().collect(Collectors.groupingBy(p -> p.x)).size();
  }

  static int inAMap() {
    List<Point> points = new ArrayList<>(); //: frame
    points.add(new Point(1, 2)); //: frame
    return points.stream().collect(Collectors.toMap(p -> p.x, p -> p)).size();
  }

  static int limited() {
    List<Point> points = new ArrayList<>(); //: frame
    points.add(new Point(1, 2)); //: frame
    return points.stream().skip(1).limit(2).mapToInt(Point::sum).sum();
  }

  static int distinct() {
    List<Point> points = new ArrayList<>(); //: frame
    points.add(new Point(1, 2)); //: frame
    return (int) points.stream().distinct().count();
  }

  static int flattened() {
    List<Point> points = new ArrayList<>(); //: frame
    points.add(new Point(1, 2)); //: frame
    return points.stream().flatMap(p -> Stream.of(p, p)).mapToInt(Point::sum).sum();
  }

  static int reduced() {
    List<Point> points = new ArrayList<>(); //: frame
    points.add(new Point(1, 2)); //: frame
    return points.stream().reduce(Point::plus).get().x;
  }

  static int ofArray() {
    List<Point> points = new ArrayList<>(); //: frame
    points.add(new Point(1, 2)); //: frame
    return Arrays.stream(points.toArray(Point[]::new)).mapToInt(Point::sum).sum();
  }

  static int removed() {
    List<Point> points = new ArrayList<>(); //: frame
    points.add(new Point(1, 2)); //: frame
    points.removeIf(p -> p.x > 0);
    return points.size();
  }

  static int sortedByTwo() {
    List<Point> points = new ArrayList<>(); //: frame
    points.add(new Point(1, 2)); //: frame
    points.sort(Comparator.comparingInt(Point::sum).thenComparingInt(p -> p.x).reversed());
    return 0;
  }

  static int formatted() {
    List<Point> points = new ArrayList<>(); //: frame
    points.add(new Point(1, 2)); //: frame
    return String.format("%s", points.get(0)).length();
  }

  static int printed() {
    List<Point> points = new ArrayList<>(); //: frame
    points.add(new Point(1, 2)); //: frame
    return points.toString().length();
  }

  static int copied() {
    List<Point> points = new ArrayList<>(); //: frame
    points.add(new Point(1, 2)); //: frame
    return List.copyOf(points).size();
  }

  static int linked() {
    List<Point> points = new ArrayList<>(); //: frame
    points.add(new Point(1, 2)); //: frame
    return new LinkedList<>(points).getFirst().x;
  }

  static int queued() {
    List<Point> points = new ArrayList<>(); //: frame
    points.add(new Point(1, 2)); //: frame
    PriorityQueue<Point> queue = new PriorityQueue<>(Comparator.comparingInt(Point::sum));
    queue.addAll(points);
    return queue.poll().x;
  }

  static int merged() {
    List<Point> points = new ArrayList<>(); //: frame
    points.add(new Point(1, 2)); //: frame
    Map<Point, Integer> counts = new LinkedHashMap<>();
    points.forEach(p -> counts.merge(p, 1, Integer::sum));
    return counts.size();
  }

  static int leaksInAStage() {
    List<Point> points = new ArrayList<>(); //: frame
    points.add(new Point(1, 2)); //: global
    return points.stream().peek(World::keep).mapToInt(Point::sum).sum();
  }

  static int parallelAtRunTime() {
    List<Point> points = new ArrayList<>(); //: exposed
    Stream<Point> stream = points.stream().filter(p -> p.x > 0);
    if (World.yes) {
      stream.parallel();
    }
    return stream.mapToInt(Point::sum).sum();
  }

  static int rangeThatMayBeEmpty(int n) {
    return IntStream.range(0, n).map(x -> x + n).sum(); //: frame
  }
}
