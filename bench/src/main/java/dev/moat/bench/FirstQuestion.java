package dev.moat.bench;

import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.api.MoatBuilder;
import java.nio.file.Path;

/** Opens gson and asks about one method. Arguments: the jar, and a cache if there is to be one. */
public final class FirstQuestion {
  private static final MethodId ASKED =
      new MethodId("com.google.gson.Gson", "toJson", "(Ljava/lang/Object;)Ljava/lang/String;");

  private FirstQuestion() {}

  public static void main(String[] arguments) {
    MoatBuilder builder = Moat.builder().input(arguments[0]).noCache();
    if (arguments.length > 1) {
      builder.cache(Path.of(arguments[1]));
    }
    try (Moat moat = builder.open()) {
      System.out.println(moat.analyze(ASKED));
    }
  }
}
