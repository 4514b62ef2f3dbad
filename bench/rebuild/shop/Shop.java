package shop;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.base.Joiner;
import com.google.common.base.Preconditions;
import com.google.common.base.Splitter;
import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ListMultimap;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** A small program on Jackson and guava, which bench/run edits and analyses again. */
public final class Shop {
  private final ObjectMapper mapper = new ObjectMapper();
  private final ListMultimap<String, Item> orders = ArrayListMultimap.create();

  record Item(String name, int count, long cents) {
    long total() {
      return count * cents;
    }
  }

  public static void main(String[] arguments) throws IOException {
    Shop shop = new Shop();
    for (String order : arguments) {
      shop.take(order);
    }
    System.out.println(shop.bill("ada"));
  }

  void take(String json) throws IOException {
    JsonNode order = mapper.readTree(json);
    String customer = Preconditions.checkNotNull(order.path("customer").textValue());
    for (JsonNode line : order.path("lines")) {
      orders.put(customer, parse(line.asText()));
    }
  }

  static Item parse(String line) {
    List<String> words = Splitter.on(',').trimResults().splitToList(line);
    Preconditions.checkArgument(words.size() == 3, "not an item: %s", line);
    return new Item(words.get(0), Integer.parseInt(words.get(1)), Long.parseLong(words.get(2)));
  }

  ImmutableList<Item> dearestFirst(String customer) {
    return ImmutableList.sortedCopyOf(
        Comparator.comparingLong(Item::total).reversed(), orders.get(customer));
  }

  static long total(Item[] items) {
    long total = 0;
    for (Item item : items) {
      total += item.total();
    }
    return total;
  }

  String bill(String customer) throws IOException {
    List<Item> items = dearestFirst(customer);
    List<String> names = new ArrayList<>();
    items.forEach(item -> names.add(item.name()));
    ObjectNode bill = mapper.createObjectNode();
    bill.put("items", Joiner.on(", ").join(names));
    bill.put("cents", total(items.toArray(new Item[0])));
    return mapper.writerWithDefaultPrettyPrinter().writeValueAsString(bill);
  }
}
