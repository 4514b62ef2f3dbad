package cases;

/** What the local pass adds once a site is known to stay in its frame. */
final class Lifetimes {
  static int freshEachTurn() {
    int sum = 0;
    for (int i = 0; i < 9; i++) {
      Point p = new Point(i, i); //: frame state=NoEscape loop=iteration identity=false strategy=scalar
      sum += p.sum();
    }
    return sum;
  }

  static int carriedInVariable() {
    Point previous = null;
    int sum = 0;
    for (int i = 0; i < 9; i++) {
      Point p = new Point(i, i); //: frame loop=carried
      sum += previous == null ? 0 : previous.x;
      previous = p;
    }
    return sum;
  }

  static int carriedInField() {
    Box box = new Box(); //: frame loop=none
    int sum = 0;
    for (int i = 0; i < 9; i++) {
      Point p = new Point(i, i); //: frame loop=carried
      sum += box.first == null ? 0 : ((Point) box.first).x;
      box.first = p;
    }
    return sum;
  }

  static int hashed() {
    Point p = new Point(1, 2); //: frame identity=true strategy=stack
    return System.identityHashCode(p);
  }

  static int hashedInCallee() {
    Point p = new Point(1, 2); //: frame identity=true
    return java.util.Objects.hashCode(p);
  }

  static int passedToACallThatStays() {
    Box box = new Box(); //: frame state=ArgEscape
    return Basics.depth(box, World.BOX.hashCode() & 63);
  }

  static int sizedAtRunTime() {
    int[] scratch = new int[World.yes ? 3 : 5000]; //: frame strategy=arena
    return scratch[2];
  }

  static Object onHeap() {
    return new int[3]; //: caller state=GlobalEscape strategy=heap
  }

  static void constantIndex() {
    Object[] array = new Object[2]; //: frame
    array[0] = new Object(); //: global
    array[1] = new Object(); /* imprecise */ //: frame
    World.last = array[0];
  }

  static void overwrittenBeforeLeak() {
    Box box = new Box(); //: frame
    box.first = new Object(); /* imprecise */ //: frame
    box.first = new Object(); //: global
    World.last = box.first;
  }

  static void keepIf(boolean keep, Object value) {
    if (keep) {
      World.last = value;
    }
  }

  static void branchDiesAfterInlining() {
    keepIf(false, new Object()); /* imprecise */ //: frame
    keepIf(true, new Object()); //: global
  }
}
