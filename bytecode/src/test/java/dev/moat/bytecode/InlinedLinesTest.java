package dev.moat.bytecode;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.moat.bytecode.InlinedLines.SourceLine;
import org.junit.jupiter.api.Test;

class InlinedLinesTest {
  private static final String ORIGINS =
      """
      SMAP
      Shop.kt
      Kotlin
      *S Kotlin
      *F
      + 1 Shop.kt
      a/ShopKt
      + 2 Lists.kt
      b/ListsKt
      *L
      1#1,20:1
      700#2,3:21
      """;
  private static final String CALLS =
      """
      *S KotlinDebug
      *F
      + 1 Shop.kt
      a/ShopKt
      *L
      7#1:21,3
      *E
      """;

  @Test
  void inlineCodeIsAtItsCall() {
    InlinedLines lines = new InlinedLines(ORIGINS + CALLS);
    assertEquals(new SourceLine("Shop.kt", 7), lines.resolve("Shop.kt", 23));
    assertEquals(new SourceLine("Shop.kt", 20), lines.resolve("Shop.kt", 20));
    assertEquals(24, lines.inFile(24));
  }

  @Test
  void withoutACallItIsWhereItWasWritten() {
    assertEquals(new SourceLine("Lists.kt", 701), new InlinedLines(ORIGINS).resolve("Shop.kt", 22));
  }
}
