package dev.moat.fuzz;

import dev.moat.api.Moat;
import dev.moat.api.MoatException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Stream;

/** Any text is either refused with its name and a line, or is a model that the analysis can use. */
public final class ModelFuzzer {
  private static final String TAKE = "method dev.moat.fuzz.Subject$Box#take";

  private ModelFuzzer() {}

  static List<byte[]> seeds() {
    return Stream.of(
            TAKE + "\n  nothing # at all\n",
            TAKE + "\n  this.next.items[] = p0\n  p2[] = this.$hidden\n  return shared\n",
            TAKE + "\n  let made = new ?[]\n  made[] = null\n  throw new java.lang.Error\n",
            TAKE
                + "(Ljava/lang/Object;I[Ljava/lang/Object;)Ljava/lang/Object;\n"
                + "  return call java.lang.Object#equals(Ljava/lang/Object;)Z p0 this\n",
            TAKE + "\n  call java.util.List#add(ILjava/lang/Object;)V p0 null p2[]\n",
            TAKE + "\n  escape p2[] by thread\n  escape all by unknown-call\n",
            "method gone.Bag#<init>\nmethod gone.Bag#put(J[[I)V\n  this.$items = new int[]\n")
        .map(text -> text.getBytes(StandardCharsets.UTF_8))
        .toList();
  }

  public static void fuzzerTestOneInput(byte[] input) {
    String text = new String(input, StandardCharsets.UTF_8);
    try (Moat moat = Subject.builder().noCache().models("fuzz.models", text).open()) {
      if (!moat.report().problems().isEmpty()) {
        throw new AssertionError("a model made a problem: " + moat.report().problems());
      }
    } catch (MoatException refusal) {
      if (!refusal.getMessage().matches("(?s)fuzz\\.models:\\d+: .*")) {
        throw refusal;
      }
    }
  }
}
