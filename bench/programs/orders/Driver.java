import com.google.gson.Gson;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.logging.Logger;
import java.util.stream.Collectors;

/** A small JSON service, written with no thought of allocation: it checks orders and bills them. */
public final class Driver {
  private static final int REQUESTS = 300;
  private static final int PRODUCTS = 500;
  private static final Logger LOG = Logger.getLogger("orders");
  private static final Gson GSON = new Gson();

  private final Map<String, Long> prices = new HashMap<>();
  private final Map<String, Integer> sold = new HashMap<>();

  static final class Order {
    String customer;
    String date;
    List<Item> items;
  }

  static final class Item {
    String sku;
    int count;
  }

  static final class Invoice {
    String customer;
    String due;
    String total;
    final List<String> lines = new ArrayList<>();
    final List<String> warnings = new ArrayList<>();
  }

  public static void main(String[] arguments) {
    System.out.println(run(Integer.parseInt(arguments[0])));
  }

  public static long run(int scale) {
    Driver service = new Driver();
    for (int i = 0; i < PRODUCTS; i++) {
      service.prices.put("SKU-" + i, 199L + 7 * i);
    }
    Random random = new Random(1);
    long sum = 0;
    for (int i = 0; i < scale * REQUESTS; i++) {
      sum = sum * 31 + service.handle("/orders/eu/" + i, request(random)).length;
    }
    return sum + service.sold.size();
  }

  private static String request(Random random) {
    StringBuilder json = new StringBuilder("{\"customer\":\"c").append(random.nextInt(1000));
    json.append("@example.invalid\",\"date\":\"2024-03-1").append(random.nextInt(10));
    json.append("\",\"items\":[");
    for (int i = random.nextInt(8); i >= 0; i--) {
      json.append("{\"sku\":\"SKU-").append(random.nextInt(PRODUCTS + 5));
      json.append("\",\"count\":").append(1 + random.nextInt(9)).append(i > 0 ? "}," : "}");
    }
    return json.append("]}").toString();
  }

  private byte[] handle(String path, String body) {
    String region = path.split("/")[2];
    Order order = GSON.fromJson(body, Order.class);
    LOG.fine("order from " + order.customer + " in " + region + ": " + body);
    if (!order.customer.matches("[\\w.]+@[\\w.]+")) {
      return new byte[0];
    }
    return GSON.toJson(bill(order, region)).getBytes(StandardCharsets.UTF_8);
  }

  private Invoice bill(Order order, String region) {
    Invoice invoice = new Invoice();
    invoice.customer = order.customer;
    invoice.due =
        LocalDate.parse(order.date).plusDays(30).format(DateTimeFormatter.ofPattern("dd.MM.yyyy"));
    long cents = 0;
    for (Item item : valid(order)) {
      Optional<Long> price = Optional.ofNullable(prices.get(item.sku));
      if (price.isEmpty()) {
        invoice.warnings.add("unknown product " + item.sku);
        continue;
      }
      cents += price.get() * item.count;
      sold.merge(region + ":" + item.sku, item.count, Integer::sum);
      invoice.lines.add(String.format("%d x %s at %d", item.count, item.sku, price.get()));
    }
    invoice.total = BigDecimal.valueOf(cents, 2).multiply(new BigDecimal("1.19")).toPlainString();
    return invoice;
  }

  private static List<Item> valid(Order order) {
    return order.items.stream()
        .filter(item -> item.sku.matches("SKU-\\d+"))
        .collect(Collectors.toList());
  }
}
