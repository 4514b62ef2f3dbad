import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import com.google.gson.reflect.TypeToken;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Gson binds orders to JSON and back, through text and through trees. */
public final class Driver {
  private static final int ORDERS = 150;
  private static final Gson GSON = new GsonBuilder().setPrettyPrinting().create();

  enum Status {
    OPEN,
    PAID,
    SENT
  }

  record Line(String article, int count, double price) {}

  static final class Order {
    long id;
    Status status;
    List<Line> lines = new ArrayList<>();
    Map<String, String> notes = new LinkedHashMap<>();
    int[] route;
  }

  public static void main(String[] arguments) {
    System.out.println(run(Integer.parseInt(arguments[0])));
  }

  public static long run(int scale) {
    long sum = 0;
    for (int round = 0; round < scale; round++) {
      String text = GSON.toJson(orders(new Random(round)));
      List<Order> orders = GSON.fromJson(text, new TypeToken<List<Order>>() {});
      JsonElement tree = JsonParser.parseString(text);
      sum = sum * 31 + text.hashCode() + (tree.equals(GSON.toJsonTree(orders)) ? 1 : 0);
      for (JsonElement order : tree.deepCopy().getAsJsonArray()) {
        sum = sum * 31 + GSON.fromJson(order, Order.class).lines.hashCode();
        sum = sum * 31 + order.getAsJsonObject().get("id").getAsLong();
      }
      sum = sum * 31 + GSON.fromJson(text, Object.class).hashCode();
    }
    return sum;
  }

  private static List<Order> orders(Random random) {
    List<Order> orders = new ArrayList<>();
    for (int i = 0; i < ORDERS; i++) {
      Order order = new Order();
      order.id = random.nextInt(1_000_000);
      order.status = Status.values()[random.nextInt(3)];
      order.route = random.ints(3, 0, 500).toArray();
      order.notes.put("gift", random.nextBoolean() ? "yes" : "\"no\" <thanks>");
      for (int line = random.nextInt(5); line >= 0; line--) {
        order.lines.add(new Line("a" + random.nextInt(99), line, random.nextInt(9999) / 4.0));
      }
      orders.add(order);
    }
    return orders;
  }
}
