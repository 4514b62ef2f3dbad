package dev.moat.ownership;

import static dev.moat.ownership.ArgumentPassing.Mode.BORROW;
import static dev.moat.ownership.ArgumentPassing.Mode.MOVE;
import static dev.moat.ownership.ArgumentPassing.Mode.SHARE;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.moat.ipo.AnalysedSource;
import dev.moat.local.Refiner;
import dev.moat.local.facts.MethodDetails;
import dev.moat.program.classfile.Code;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.objectweb.asm.Opcodes;

/** How an argument is passed depends on the callee and on what the caller does next. */
class BorrowOrMoveTest {
  private static final AnalysedSource PROGRAM =
      AnalysedSource.of(
          """
          class Item { int price; }

          class A {
            static Item last;
            static int read(Item item) { return item.price; }
            static void keep(Item item) { last = item; }
            static void readAndKeep(Item read, Item kept) { kept.price = read.price; last = kept; }
            static void keepContents(Item read, Item[] box) { last = box[0]; }

            static void passesOn(Item item) { read(item); }
            static void passesOnTwo(Item first, Item second) { readAndKeep(first, second); }
            static void passesOnBox(Item item, Item[] box) { keepContents(item, box); }
            static void lends() { read(new Item()); }
            static void givesAway() { keep(new Item()); }
            static int usesAfterwards() { Item item = new Item(); keep(item); return item.price; }
            static void passesTwo() { readAndKeep(new Item(), new Item()); }
            static void passesOneTwice() { Item item = new Item(); readAndKeep(item, item); }
          }
          """);

  /** The modes of the arguments of the only static call in a method. */
  private static List<ArgumentPassing.Mode> arguments(String method) {
    Code code = PROGRAM.source().code(method);
    MethodDetails details = new Refiner(PROGRAM.engine()).details(code);
    int call =
        IntStream.range(0, code.size())
            .filter(at -> code.instruction(at).getOpcode() == Opcodes.INVOKESTATIC)
            .findFirst()
            .orElseThrow();
    return List.copyOf(new ArgumentPassing(PROGRAM.engine(), details).of(call).values());
  }

  @Test
  void calleeThatOnlyReadsBorrows() {
    assertEquals(List.of(BORROW), arguments("A.lends"));
  }

  @Test
  void lastUseOfTheOnlyReferenceIsMove() {
    assertEquals(List.of(MOVE), arguments("A.givesAway"));
  }

  @Test
  void laterUseMakesItShared() {
    assertEquals(List.of(SHARE), arguments("A.usesAfterwards"));
  }

  @Test
  void parametersMayAliasOrHoldEachOther() {
    assertEquals(List.of(BORROW), arguments("A.passesOn"));
    assertEquals(List.of(SHARE, SHARE), arguments("A.passesOnTwo"));
    assertEquals(SHARE, arguments("A.passesOnBox").get(0));
  }

  @Test
  void aliasAmongTheArgumentsSpoilsBoth() {
    assertEquals(List.of(BORROW, MOVE), arguments("A.passesTwo"));
    assertEquals(List.of(SHARE, SHARE), arguments("A.passesOneTwice"));
  }
}
