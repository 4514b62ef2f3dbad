package dev.moat.bytecode;

import java.util.Set;

/** The parts of the Kotlin and Scala runtimes that Moat knows. Classes have internal names. */
public final class LanguageRuntimes {
  /** The type of the last parameter of a {@code suspend} function. */
  public static final String KOTLIN_CONTINUATION = "kotlin/coroutines/Continuation";

  public static final String KOTLIN_INTRINSICS = "kotlin/jvm/internal/Intrinsics";

  /** The intrinsics that check a parameter for null, and name their caller if it is. */
  public static final Set<String> KOTLIN_PARAMETER_CHECKS =
      Set.of("checkNotNullParameter", "checkParameterIsNotNull");

  /** The intrinsics that check any other value for null. */
  public static final Set<String> KOTLIN_VALUE_CHECKS =
      Set.of("checkNotNull", "checkNotNullExpressionValue", "checkExpressionValueIsNotNull");

  /** Has {@code boxToInteger}, {@code unboxToInt} and their like. */
  public static final String SCALA_BOXES = "scala/runtime/BoxesRunTime";

  /** Has the {@code releaseFence} with which constructors publish their objects. */
  public static final String SCALA_STATICS = "scala/runtime/Statics";

  private LanguageRuntimes() {}
}
