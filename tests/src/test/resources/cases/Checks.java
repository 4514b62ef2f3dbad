package cases;

import java.util.Objects;
import java.util.function.IntFunction;

/** Captures under calls that may fail a check, and loops whose turns are told apart. */
final class Checks {
  static int afterBoundsCheck(int index) {
    return checkedArray(index).length; //: captured int[]
  }

  /** The message of a failed check is made by the same instruction as the result. */
  static int messageSharesTheOrigin(StringBuilder text, int index) {
    return checkedText(text, index).length(); //: uncaptured java.lang.String
  }

  static int afterAssertion(int size) {
    return asserted(size).length; //: captured int[]
  }

  static int afterAssertionWithUnknownMessage(int size) {
    return reported(size).length; //: uncaptured int[]
  }

  static void onlyTheLastLinkGetsIt() {
    Point point = new Point(1, 2); //: frame
    handToLink(point, 2);
  }

  static void anEarlierLinkGetsIt() {
    Point point = new Point(1, 2); //: exposed
    handToLink(point, 1);
  }

  static void aLinkGetsItAfterManyTurns() {
    Point point = new Point(1, 2); //: exposed
    handToLink(point, 101);
  }

  /** The links form a ring of four, and every other one keeps what it gets. */
  private static void handToLink(Object value, int steps) {
    Box first = new Box();
    Box second = new Box();
    Box third = new Box();
    Box fourth = new Box();
    first.next = second;
    second.next = third;
    third.next = fourth;
    fourth.next = first;
    Box link = first;
    for (int i = 0; i < steps; i++) {
      link = link.next;
    }
    link.first = value;
    World.keep(second.first);
    World.keep(fourth.first);
  }

  private static int[] checkedArray(int index) {
    return new int[Objects.checkIndex(index, 3)];
  }

  private static String checkedText(StringBuilder text, int index) {
    Objects.checkIndex(index, 3);
    return text.toString();
  }

  private static int[] asserted(int size) {
    return through(new Asserting(), size);
  }

  private static int[] reported(int size) {
    return through(new Reporting(), size);
  }

  private static int[] through(IntFunction<int[]> maker, int size) {
    return maker.apply(size);
  }

  private static final class Asserting implements IntFunction<int[]> {
    @Override
    public int[] apply(int size) {
      assert size >= 0 : "negative";
      return new int[size];
    }
  }

  private static final class Reporting implements IntFunction<int[]> {
    @Override
    public int[] apply(int size) {
      assert size >= 0 : World.last;
      return new int[size];
    }
  }
}
