package cases;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.lang.ref.Cleaner;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;

/** Faults that other analyses have had, and places where precision is easily lost. */
final class Traps {
  static void bulkCopyIntoShared(Object[] unused) {
    Object[] from = new Object[1]; //: frame
    from[0] = new Object(); //: global
    System.arraycopy(from, 0, (Object[]) World.last, 0, 1);
  }

  static void rangeCopyIsKept() {
    Object[] from = new Object[1]; //: frame
    from[0] = new Object(); //: global
    World.last = Arrays.copyOfRange(from, 0, 1);
  }

  static Object firstOf(Object... values) {
    return values[0];
  }

  static void varargsElementComesBack() {
    Object value = new Object(); //: global
    World.last = firstOf(value); //: frame
  }

  static void closureLinksLongerLivedData() {
    Point p = new Point(1, 2); //: global
    Box shared = World.BOX;
    Runnable link = () -> shared.first = p; //: frame
    link.run();
  }

  static void handlerOrder() {
    Object detail = new Object(); //: frame
    try {
      Exceptions.fail(detail);
    } catch (Exceptions.Failure e) {
      World.yes = true;
    } catch (RuntimeException e) {
      World.last = e;
    }
  }

  static void innerHandlerOfTheSameTypeWins() {
    Object detail = new Object(); //: global
    try {
      try {
        Exceptions.fail(detail);
      } catch (Exceptions.Failure inner) {
        World.last = inner;
      }
    } catch (Exceptions.Failure outer) {
      World.yes = true;
    }
  }

  static void quietGuard(Runnable body) {
    try {
      body.run();
    } catch (Exceptions.Failure e) {
      World.yes = true;
    }
  }

  static void caughtAroundCallback() {
    Object detail = new Object(); //: frame
    quietGuard(() -> Exceptions.fail(detail)); //: frame
  }

  static void storeBeforeEndlessLoop(Box box) {
    box.first = new Object(); //: caller route=param
    while (true) {
      Thread.onSpinWait();
    }
  }

  static void valueWaitsAcrossBranch() {
    Object a = new Object(); //: global
    Object b = new Object(); //: frame
    Object x = a;
    Hidden.keepFirst(x, World.yes ? (x = b) : null);
  }

  static void valueWaitsAcrossSwitch(int n) {
    Object a = new Object(); //: global
    Object b = new Object(); //: frame
    Hidden.keepFirst(a, switch (n) { case 0 -> a = b; case 1 -> b; default -> null; });
  }

  static void loadedStraightIntoLocal(Box box) {
    Box head = new Box(); //: frame
    head.next = new Box(); //: global
    Box cursor = head;
    cursor = cursor.next;
    World.last = cursor;
  }

  static final class Eager {
    static final Object[] NONE = World.yes ? new Object[1] : new Object[0];
    static final Object[] EMPTY = new Object[0];
  }

  static void arrayThatOnlyLooksEmpty() {
    Eager.NONE[0] = new Object(); //: global
  }

  static void emptyArrayHasNoSlots() {
    Eager.EMPTY[0] = new Object(); //: frame
  }

  static final class EmptyFinalizer extends Hidden.Finalized {
    @Override
    protected void finalize() {}
  }

  static void finalizerSwitchedOff() {
    new EmptyFinalizer(); //: frame
  }

  static void cleaner() {
    Point p = new Point(1, 2); //: exposed
    Cleaner.create().register(World.BOX, () -> p.x++);
  }

  static void serialised() throws IOException {
    int[] value = new int[1]; //: exposed
    new ObjectOutputStream(new ByteArrayOutputStream()).writeObject(value);
  }

  interface Proxied {
    void take(Object value);
  }

  static final class Harmless implements Proxied {
    @Override
    public void take(Object value) {}
  }

  static Object proxy() {
    return Proxy.newProxyInstance(null, new Class<?>[] {Proxied.class}, (p, m, all) -> World.last = all);
  }

  static void callOnPossibleProxy(Proxied receiver) {
    receiver.take(new Object()); //: exposed route=unknown-call
  }

  static final class Twin implements Cloneable {
    Object part;

    Twin copy() throws CloneNotSupportedException {
      return (Twin) super.clone();
    }
  }

  static void cloneSharesParts() throws CloneNotSupportedException {
    Twin original = new Twin(); //: frame
    original.part = new Object(); //: global
    World.last = original.copy();
  }

  static boolean cloneIsCaptured(int[] numbers) {
    return numbers.clone()[0] == 0; //: captured int[]
  }

  static boolean constructorReferenceIsCaptured() {
    Supplier<Box> make = Box::new;
    return make.get().first == null; //: captured cases.Box
  }

  static void boxingBridgeKeepsNothing() {
    Point p = new Point(1, 2); //: frame
    Function<Point, Integer> sum = Point::sum;
    World.last = sum.apply(p);
  }

  static void arrayConstructorReference() {
    IntFunction<Object[]> make = Object[]::new;
    Object[] array = make.apply(1);
    array[0] = new Object(); //: global
    World.last = array;
  }

  static void keepOne() {
    World.last = Basics.returned();
  }

  static Object afterKeepingOne() {
    keepOne();
    return Basics.returned();
  }

  static boolean twinKeptByCallThatTakesNothing() {
    return afterKeepingOne() == null; //: uncaptured cases.Point
  }

  static Object afterCounting() {
    World.yes = Math.abs(World.BOX == null ? 1 : 2) > 0;
    return Basics.returned();
  }

  static boolean harmlessCallThatTakesNothing() {
    return afterCounting() == null; //: captured cases.Point
  }

  static Object afterUnknownCode(Runnable unknown) {
    unknown.run();
    return Basics.returned();
  }

  static boolean twinMayBeKeptByUnknownCode(Runnable unknown) {
    return afterUnknownCode(unknown) == null; //: uncaptured cases.Point
  }

  static Object afterMakingThread() {
    new Thread();
    return Basics.returned();
  }

  static boolean twinMayBeKeptByInheritableThreadLocal() {
    return afterMakingThread() == null; //: uncaptured cases.Point
  }

  static void droppedResult() {
    Basics.returned(); //: captured cases.Point
  }

  static void sortedInPlace() {
    int[] numbers = new int[2]; //: frame
    Arrays.sort(numbers);
  }

  static boolean freshOrShared(Object value) {
    return Optional.ofNullable(value).isPresent(); //: captured java.util.Optional
  }

  static Object comesBackThroughStatic(Object value) { //: returns=p0
    World.last = value;
    return World.last;
  }

  static int grownManyTimes() {
    List<Object> list = new ArrayList<>(); //: frame
    for (int i = 0; i < 99; i++) {
      list.add(new Object()); //: frame
    }
    return list.size();
  }

  static String onlyFormatted() {
    Point p = new Point(1, 2); //: frame
    return String.format("%s", p);
  }

  static void concatenationMayBeInterned(boolean flag) {
    int[] box = new int[1]; //: global
    String text = "" + flag;
    if (text == "true") {
      World.last = box;
    }
  }

  static void concatenationWithTextIsNew(boolean flag) {
    int[] box = new int[1]; //: frame
    String text = "is " + flag;
    if (text == "is true") {
      World.last = box;
    }
  }

  interface Cleanup {
    void finalize();
  }

  static void lambdaWithFinalizer() {
    Object token = new Object(); //: global
    Cleanup cleanup = () -> World.last = token; //: global route=finalizer
  }

  static void lambdaWithoutFinalizer() {
    Object token = new Object(); //: frame
    Runnable cleanup = () -> World.last = token; //: frame
  }
}
