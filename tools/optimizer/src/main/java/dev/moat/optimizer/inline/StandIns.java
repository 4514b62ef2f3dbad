package dev.moat.optimizer.inline;

import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.VirtualKind;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Which class of {@code dev.moat.optimizer.standin} models which class of the JDK. */
public final class StandIns {
  private static final String OPTIONAL = "java/util/Optional";
  private static final MemberRef OF_NULLABLE =
      new MemberRef(OPTIONAL, "ofNullable", "(Ljava/lang/Object;)Ljava/util/Optional;");

  /** The stand-ins for each class's constructors and static methods. */
  private static final Map<String, List<String>> STAND_INS =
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

  /** The type that each stand-in's objects have for the program. */
  private static final Map<String, String> MODELLED_TYPES =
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

  /** The static method that models a constructor or static method of the JDK, or null. */
  static @Nullable Method forStatic(MemberRef method, Classes classes) {
    String name = method.isConstructor() ? "create" : method.name();
    for (String standInClass : STAND_INS.getOrDefault(method.owner(), List.of())) {
      Method found = find(VirtualKind.PSEUDO_PACKAGE + standInClass, name, method, classes);
      if (found != null && found.isStatic()) {
        return found;
      }
    }
    return null;
  }

  static @Nullable Method find(String standInClass, String name, MemberRef like, Classes classes) {
    ClassInfo info = classes.find(standInClass);
    String parameters = like.descriptor().substring(0, like.descriptor().indexOf(')') + 1);
    return info == null
        ? null
        : info.methods().stream()
            .filter(method -> method.node.name.equals(name))
            .filter(method -> method.node.desc.startsWith(parameters))
            .findFirst()
            .orElse(null);
  }

  /** Whether a call marks a path that a stand-in does not model. */
  public static boolean isAssertion(MemberRef method) {
    return method.is(VirtualKind.PSEUDO_PACKAGE + "Functions", "mustBeUnreachable");
  }

  /** The kind of a stand-in's objects. */
  public static VirtualKind kind(String standInClass, List<MemberRef> fields, Classes classes) {
    String type =
        MODELLED_TYPES.getOrDefault(
            standInClass.substring(VirtualKind.PSEUDO_PACKAGE.length()), Classes.OBJECT);
    ClassInfo part = classes.find(type);
    boolean exact = part != null && !part.isInterface();
    return new VirtualKind.StandIn(
        standInClass, type, exact, type.equals(OPTIONAL) ? OF_NULLABLE : null, fields);
  }
}
