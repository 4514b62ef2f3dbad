package shop;

/** The program that the files beside it describe. */
public class Shop {
  static Object kept;

  static int total(int price) {
    int[] sum = {price};
    return sum[0];
  }

  static void record() {
    kept = new long[64];
  }

  static void order() {
    record();
  }

  static void show() {
    draw(new Object());
  }

  static native void draw(Object shape);

  static void borrow() {
    Handle handle = Handle.take();
    handle.hold();
    handle.drop();
    handle.drop();
  }

  public static void main(String[] arguments) {
    for (int i = 0; i < 10; i++) {
      order();
      total(i);
    }
  }

  static final class Handle {
    int count = 1;

    static Handle take() {
      return new Handle();
    }

    void hold() {
      count++;
    }

    void drop() {
      count--;
    }
  }
}
