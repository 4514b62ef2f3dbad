package shop.cart;

import shop.log.Log;

/** Eight sites: three frame, three caller and two global. The tests name their lines. */
public final class Cart {
  Item last;

  static int local() {
    int[] sums = new int[2];
    return sums.length;
  }

  static int lent() {
    Item item = new Item();
    Box box = new Box();
    box.content = item;
    return weigh(item);
  }

  Item add() {
    last = new Item();
    return last;
  }

  static Box wrap() {
    Box box = new Box(); box.content = new long[1];
    return box;
  }

  static void audit() {
    Box box = new Box();
    box.content = new Item();
    Log.record(box);
  }

  private static int weigh(Item item) {
    return item.weight;
  }

  static final class Item {
    int weight;
  }

  static final class Box {
    Object content;
  }
}
