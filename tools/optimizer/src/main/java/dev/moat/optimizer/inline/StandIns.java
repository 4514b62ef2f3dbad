package dev.moat.optimizer.inline;

import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.ir.Kind;
import dev.moat.optimizer.ir.Member;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Which class of {@code dev.moat.optimizer.standin} plays which part of the JDK. */
public final class StandIns {
  private static final String OPTIONAL = "java/util/Optional";
  private static final Member OF_NULLABLE =
      new Member(OPTIONAL, "ofNullable", "(Ljava/lang/Object;)Ljava/util/Optional;");

  /** The players of each class's constructors and static methods. */
  private static final Map<String, List<String>> PLAYERS =
      Map.of(
          OPTIONAL,
          List.of("Maybe"),
          "java/util/OptionalInt",
          List.of("MaybeInt"),
          "java/util/OptionalLong",
          List.of("MaybeLong"),
          "java/util/OptionalDouble",
          List.of("MaybeDouble"),
          "java/util/ArrayList",
          List.of("GrowingList"),
          "java/util/List",
          List.of("FixedList"),
          "java/util/Arrays",
          List.of("ArrayView", "Functions"),
          "java/util/Map",
          List.of("Pair"),
          "java/util/Objects",
          List.of("Functions"));

  /** The type that each player's objects have for the program. */
  private static final Map<String, String> PARTS =
      Map.of(
          "Maybe",
          OPTIONAL,
          "MaybeInt",
          "java/util/OptionalInt",
          "MaybeLong",
          "java/util/OptionalLong",
          "MaybeDouble",
          "java/util/OptionalDouble",
          "GrowingList",
          "java/util/ArrayList",
          "GrowingList$Cursor",
          "java/util/Iterator",
          "FixedList",
          "java/util/List",
          "FixedList$Cursor",
          "java/util/Iterator",
          "ArrayView",
          "java/util/List",
          "Pair",
          "java/util/Map$Entry");

  private StandIns() {}

  /** The static method that plays a constructor or static method of the JDK, or null. */
  static @Nullable Method forStatic(Member method, Classes classes) {
    String name = method.isConstructor() ? "create" : method.name();
    for (String player : PLAYERS.getOrDefault(method.owner(), List.of())) {
      Method found = find(Kind.IMAGINARY + player, name, method, classes);
      if (found != null && found.isStatic()) {
        return found;
      }
    }
    return null;
  }

  static @Nullable Method find(String player, String name, Member like, Classes classes) {
    ClassInfo info = classes.find(player);
    String parameters = like.descriptor().substring(0, like.descriptor().indexOf(')') + 1);
    return info == null
        ? null
        : info.methods().stream()
            .filter(method -> method.node.name.equals(name))
            .filter(method -> method.node.desc.startsWith(parameters))
            .findFirst()
            .orElse(null);
  }

  /** Whether a call marks a path on which a player cannot keep up its part. */
  public static boolean isAssertion(Member method) {
    return method.is(Kind.IMAGINARY + "Functions", "mustBeUnreachable");
  }

  /** The kind of a player's objects. */
  public static Kind kind(String player, List<Member> fields, Classes classes) {
    String type = PARTS.getOrDefault(player.substring(Kind.IMAGINARY.length()), Classes.OBJECT);
    ClassInfo part = classes.find(type);
    boolean exact = part != null && !part.isInterface();
    return new Kind.StandIn(
        player, type, exact, type.equals(OPTIONAL) ? OF_NULLABLE : null, fields);
  }
}
