package cases;

import java.util.Arrays;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/** What order, constants and inlining prove, each beside its twin that they must not. */
final class Refined {
  static void mayFail() {
    if (World.yes) {
      throw new IllegalStateException();
    }
  }

  static void overwrittenUnlessSomethingFails() {
    Box box = new Box();
    box.first = new Object(); //: global
    try {
      mayFail();
      box.first = null;
    } catch (IllegalStateException e) {
      World.last = box.first;
    }
  }

  static void clearAfterDividing(Box box, int divisor) {
    int quotient = 1 / divisor;
    box.first = null;
  }

  static void calleeFailsBeforeOverwriting(int divisor) {
    Box box = new Box();
    box.first = new Object(); //: global
    try {
      clearAfterDividing(box, divisor);
    } finally {
      World.last = box.first;
    }
  }

  static void calleeOverwrites(int divisor) {
    Box box = new Box();
    box.first = new Object(); //: frame
    clearAfterDividing(box, divisor);
    World.last = box.first;
  }

  static void overwritesOneOfTwo() {
    Box a = new Box();
    Box b = new Box();
    a.first = new Object(); //: global
    (World.yes ? b : a).first = null;
    World.last = a.first;
  }

  static void overwritesOnlyTheLatest() {
    Box previous = null;
    for (int i = 0; i < 3; i++) {
      Box box = new Box(); //: frame loop=carried strategy=arena
      box.first = null;
      if (previous != null) {
        World.last = previous.first;
      }
      box.first = new Object(); //: global
      previous = box;
    }
  }

  static Box makeBox() {
    return new Box();
  }

  static void overwritesOnlyTheLatestOfACallee() {
    Box previous = makeBox();
    for (int i = 0; i < 3; i++) {
      previous.first = new Object(); //: global
      Box box = makeBox();
      box.first = null;
      World.last = previous.first;
      previous = box;
    }
  }

  static void overwrittenAfterItsHolderLeft() {
    Box box = new Box();
    World.last = box;
    box.first = new Object(); //: exposed
    box.first = null;
  }

  static void unknownIndex(int index) {
    Object[] array = new Object[2]; //: frame strategy=stack
    array[1] = new Object(); //: global
    array[index] = null;
    World.last = array[1];
  }

  static void movedByACallThatRemains() {
    Object[] array = new Object[2]; //: frame state=ArgEscape
    array[1] = new Object(); //: global
    System.arraycopy(array, 1, array, 0, 1);
    World.last = array[0];
  }

  static class Flag {
    boolean set;

    void raise(int depth) {
      if (depth > 0) {
        raise(depth - 1);
      } else {
        set = true;
      }
    }
  }

  static final class Shadow extends Flag {
    boolean set;
  }

  static void flagStaysDown() {
    Flag flag = new Flag(); //: frame mutated=false strategy=scalar
    Lifetimes.keepIf(flag.set, new Object()); //: frame
  }

  static void flagRaisedInACallThatRemains(int depth) {
    Flag flag = new Flag(); //: frame mutated=true identity=false
    flag.raise(depth);
    Lifetimes.keepIf(flag.set, new Object()); //: global
  }

  static void flagOfTheSuperclass() {
    Shadow flag = new Shadow();
    ((Flag) flag).set = true;
    flag.set = false;
    Lifetimes.keepIf(((Flag) flag).set, new Object()); //: global
  }

  static void constantOnlyOnTheFirstTurn() {
    for (int i = 0; i < 3; i++) {
      Lifetimes.keepIf(i == 2, new Object()); //: global
    }
  }

  static void keepOn(int mode, Object value) {
    switch (mode) {
      case 1, 2, 3 -> {}
      default -> World.last = value;
    }
  }

  static void switches() {
    keepOn(2, new Object()); //: frame
    keepOn(4, new Object()); //: global
  }

  static void keepPoints(Object value) {
    if (value instanceof Point) {
      World.last = value;
    }
  }

  static void typeTests() {
    keepPoints(new Box()); //: frame
    keepPoints(new Point(1, 2)); //: global
  }

  static Object returnedOnceTheLeakIsFolded() {
    Object value = new Object(); //: caller route=return
    Lifetimes.keepIf(false, value);
    return value;
  }

  static boolean comparisonFolds(Object other) {
    return new Object() == other; //: frame identity=false strategy=scalar
  }

  static boolean comparisonStays() {
    Object a = new Object(); //: frame identity=true
    Object b = new Object();
    return (World.yes ? a : b) == a;
  }

  static boolean holds(Box list, Object value) {
    return list != null && (list.first == value || holds(list.next, value));
  }

  static boolean comparedInACallThatRemains(Object value) {
    Box list = new Box(); //: frame identity=false
    list.next = new Box(); //: frame identity=false state=ArgEscape
    list.next.first = new Object(); //: frame identity=true
    return holds(list, World.yes ? value : list.next.first);
  }

  static int locked() {
    Point p = new Point(1, 2); //: frame locked=true identity=true strategy=stack
    synchronized (p) {
      return p.x;
    }
  }

  static String lockedByItsMethods() {
    return new StringBuffer().append(1).toString(); //: frame locked=true
  }

  static String neverLocked() {
    return new StringBuilder().append(1).toString(); //: frame locked=false
  }

  static int heldByOneWithAnAddress() {
    Box box = new Box(); //: frame strategy=stack
    box.first = new Point(1, 2); //: frame strategy=stack
    return System.identityHashCode(box);
  }

  static int heldByAScalar() {
    Box box = new Box(); //: frame strategy=scalar
    box.first = new Point(1, 2); //: frame strategy=scalar
    return ((Point) box.first).x;
  }

  static int scratchEachTurn(int size) {
    int sum = 0;
    for (int i = 0; i < 9; i++) {
      int[] scratch = new int[size]; //: frame loop=iteration strategy=arena
      Arrays.fill(scratch, i);
      sum += scratch[0];
    }
    return sum;
  }

  static int carriedIntoAHandler() {
    Point p = null;
    for (int i = 0; i < 9; i++) {
      try {
        p = new Point(i, 1 / i); //: frame loop=carried
      } catch (ArithmeticException e) {
        return p == null ? 0 : p.x;
      }
    }
    return 0;
  }

  static void givenToAnExecutor(Executor executor) {
    Point p = new Point(1, 2); //: global route=thread
    executor.execute(() -> p.x++);
  }

  static final Consumer<Object> DROPS = value -> {};
  static final Consumer<Object> KEEPS = value -> World.last = value;
  static final Consumer<Object> EITHER = World.yes ? World::keep : value -> {};
  static Consumer<Object> replaceable = value -> {};

  static void constantsOfAKnownClass() {
    DROPS.accept(new Object()); //: frame
    KEEPS.accept(new Object()); //: global
    EITHER.accept(new Object()); //: global
    replaceable.accept(new Object()); //: exposed
  }

  static class Echo {
    Object self() {
      return this;
    }
  }

  static final class Mute extends Echo {
    @Override
    Object self() {
      return null;
    }
  }

  static void keepSelf(Echo echo, int depth) {
    if (depth > 0) {
      keepSelf(echo, depth - 1);
    }
    World.last = echo.self();
  }

  static void returnedByAPendingCall(int depth) {
    if (depth > 0) {
      keepSelf(new Echo(), depth); //: global
      keepSelf(new Mute(), depth); //: frame
    }
  }

  static void returnedByAPendingCallInRecursion(Echo echo, int depth) {
    Object self = echo.self();
    if (depth > 0) {
      returnedByAPendingCallInRecursion(new Echo(), depth - 1); //: global
      returnedByAPendingCallInRecursion(new Mute(), depth - 1); //: frame
    }
    World.last = self;
  }
}
