package dev.moat.bench.hostile;

import static dev.moat.bench.hostile.Draft.MAIN;

import java.io.IOException;
import java.util.Random;
import java.util.function.ObjIntConsumer;
import org.objectweb.asm.Label;

/** Huge call graphs of numbered methods. {@code run} passes an object to the first. */
final class CallGraphs {
  private static final int METHODS_PER_CLASS = 100;
  private static final int CALLS_IN_TANGLE = 4;

  private CallGraphs() {}

  /** One component, in which a fact has to travel all the way round. */
  static void ring(Entries jar, int size) throws IOException {
    write(jar, size, (code, i) -> call(code.wrap(0), (i + 1) % size).giveBack());
  }

  /** One component, whose members call others at random and wrap what they get. */
  static void tangle(Entries jar, int size) throws IOException {
    Random random = new Random(1);
    write(
        jar,
        size,
        (code, i) -> {
          Label end = new Label();
          call(code.maybeJump(end).load(0), (i + 1) % size).store(0);
          for (int calls = 1; calls < CALLS_IN_TANGLE; calls++) {
            call(code.wrap(0), random.nextInt(size)).store(0);
          }
          code.mark(end);
          code.load(0).giveBack();
        });
  }

  static void chain(Entries jar, int size) throws IOException {
    write(
        jar,
        size,
        (code, i) -> (i + 1 < size ? call(code.wrap(0), i + 1) : code.load(0)).giveBack());
  }

  /** Each method calls the next twice, so inlining doubles the code at every level. */
  static void doubling(Entries jar, int size) throws IOException {
    write(
        jar,
        size,
        (code, i) ->
            (i + 1 < size ? call(call(code.wrap(0), i + 1), i + 1) : code.load(0)).giveBack());
  }

  private static void write(Entries jar, int size, ObjIntConsumer<Assembly> body)
      throws IOException {
    jar.add(Draft.main().staticMethod("run", code -> call(code.make(MAIN), 0).giveBack()));
    for (int first = 0; first < size; first += METHODS_PER_CLASS) {
      Draft type = Draft.ofClass(owner(first), Draft.OBJECT);
      for (int i = first; i < Math.min(size, first + METHODS_PER_CLASS); i++) {
        int number = i;
        type.staticMethod(
            "m" + number,
            code -> body.accept(number + 1 == size ? code.load(0).keep() : code, number));
      }
      jar.add(type);
    }
  }

  private static Assembly call(Assembly code, int method) {
    return code.call(owner(method), "m" + method);
  }

  private static String owner(int method) {
    return "C" + method / METHODS_PER_CLASS;
  }
}
