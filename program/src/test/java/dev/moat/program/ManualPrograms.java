package dev.moat.program;

/** The programs that docs/analysis.md follows. Each module's tests take them one stage further. */
public final class ManualPrograms {
  public static final String SHOP =
      """
      class Item { int price; }
      class Box { Item item; }

      class Shop {
        static Item last;

        static Box wrap(Item item, boolean remember) {
          Box box = new Box();
          box.item = item;
          if (remember) {
            last = item;
          }
          return box;
        }

        static int total() {
          Item item = new Item();
          Box box = wrap(item, false);
          return box.item.price;
        }
      }
      """;

  public static final String POST =
      """
      interface Sink { void take(Object letter); }

      class Bin implements Sink {
        public void take(Object letter) {}
      }

      class Archive implements Sink {
        static Object kept;
        public void take(Object letter) { kept = letter; }
      }

      class Post {
        static void send(Sink sink, Object letter) { sink.take(letter); }
        static void discard(Object letter) { send(new Bin(), letter); }
      }
      """;

  private ManualPrograms() {}
}
