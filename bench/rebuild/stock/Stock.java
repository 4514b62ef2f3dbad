package stock;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.google.common.base.Preconditions;
import com.google.common.base.Strings;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Multiset;
import java.io.IOException;
import java.util.Set;

/** Another small program on Jackson and guava, which bench/run analyses after the shop. */
public final class Stock {
  private final ObjectMapper mapper = new ObjectMapper();
  private final Multiset<String> shelves = HashMultiset.create();

  public static void main(String[] arguments) throws IOException {
    Stock stock = new Stock();
    for (String delivery : arguments) {
      stock.receive(delivery);
    }
    System.out.println(stock.lacking(ImmutableSet.of("tea", "salt")));
  }

  void receive(String json) throws IOException {
    for (JsonNode crate : mapper.readTree(json)) {
      String name = Strings.nullToEmpty(crate.path("name").textValue());
      Preconditions.checkArgument(!name.isEmpty(), "a crate has no name: %s", crate);
      shelves.add(name, crate.path("count").asInt(1));
    }
  }

  String lacking(Set<String> wanted) throws IOException {
    ArrayNode names = mapper.createArrayNode();
    for (String name : wanted) {
      if (shelves.count(name) == 0) {
        names.add(Strings.padEnd(name, 12, '.'));
      }
    }
    return mapper.writeValueAsString(names);
  }
}
