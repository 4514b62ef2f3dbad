package dev.moat.bench.hostile;

import static dev.moat.bench.hostile.Draft.MAIN;

import java.util.List;
import java.util.function.ObjIntConsumer;
import java.util.stream.Stream;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;

/** Huge methods. Each filling gets an object in a local, and may leave another one there. */
final class Methods {
  static final int MAX_BYTES = 64_000;

  private static final int MIN_BYTES = 900;
  private static final int HELD = 1;
  private static final int FIRST_FREE = 2;
  private static final String CAUGHT = "java/lang/IllegalStateException";

  private Methods() {}

  /**
   * A class with {@code run} at the given size. At full size it also has the method at each half of
   * that: the worst is one just inside a bound, and the optimiser takes none over 8,000 bytes.
   */
  static Shape.Recipe of(ObjIntConsumer<Assembly> filling) {
    return (jar, size) -> {
      Draft main = Draft.main();
      int smallest = size == MAX_BYTES ? MIN_BYTES : size;
      for (int bytes = size; bytes >= smallest; bytes /= 2) {
        int room = bytes - bytes / 50;
        main.staticMethod(
            bytes == size ? "run" : "run" + bytes,
            code -> {
              filling.accept(code.make(MAIN).store(HELD), room);
              code.load(HELD).keep().load(0).giveBack();
            });
      }
      jar.add(main);
    };
  }

  static void allocations(Assembly code, int bytes) {
    while (code.size() < bytes) {
      code.make(MAIN).op(Opcodes.POP);
    }
  }

  /** Each object holds the one before. */
  static void links(Assembly code, int bytes) {
    while (code.size() < bytes) {
      code.wrap(HELD).store(HELD);
    }
  }

  static void locals(Assembly code, int bytes) {
    for (int local = FIRST_FREE; code.size() < bytes; local++) {
      code.wrap(local - 1).store(local);
    }
  }

  /** Every use of the local may see every assignment before it. */
  static void branches(Assembly code, int bytes) {
    while (code.size() < bytes) {
      Label skip = new Label();
      code.maybeJump(skip).wrap(HELD).store(HELD).mark(skip);
    }
  }

  /** Loops that overlap, so that a fact moves up by one loop in each pass over the code. */
  static void loops(Assembly code, int bytes) {
    Label previous = code.mark(new Label());
    while (code.size() < bytes) {
      Label start = code.mark(new Label());
      code.maybeJump(previous).wrap(HELD).store(HELD);
      previous = start;
    }
  }

  static void cases(Assembly code, int bytes) {
    int bytesPerCase = 17;
    Label[] cases = Stream.generate(Label::new).limit(bytes / bytesPerCase).toArray(Label[]::new);
    code.out.visitFieldInsn(Opcodes.GETSTATIC, "java/io/File", "separatorChar", "C");
    code.out.visitTableSwitchInsn(1, cases.length, cases[0], cases);
    for (Label start : cases) {
      code.mark(start);
      code.wrap(HELD).store(HELD);
    }
  }

  static void handlers(Assembly code, int bytes) {
    while (code.size() < bytes) {
      Label start = new Label();
      Label handler = new Label();
      Label next = new Label();
      code.out.visitTryCatchBlock(start, handler, handler, CAUGHT);
      code.mark(start);
      code.wrap(HELD).store(HELD).jump(Opcodes.GOTO, next).mark(handler);
      code.keep().mark(next);
    }
  }

  /** Every handler guards every call. */
  static void nestedHandlers(Assembly code, int bytes) {
    int bytesPerHandler = 14;
    Label start = new Label();
    Label end = new Label();
    List<Label> handlers = Stream.generate(Label::new).limit(bytes / bytesPerHandler).toList();
    handlers.forEach(handler -> code.out.visitTryCatchBlock(start, end, handler, CAUGHT));
    code.mark(start);
    handlers.forEach(handler -> code.load(HELD).call(MAIN, "same").store(HELD));
    code.mark(end);
    for (Label handler : handlers) {
      Label next = new Label();
      code.jump(Opcodes.GOTO, next).mark(handler);
      code.keep().op(Opcodes.NOP).op(Opcodes.NOP).op(Opcodes.NOP).mark(next);
    }
  }

  /** Values wait on the operand stack across branches. */
  static void deepStack(Assembly code, int bytes) {
    while (code.size() < bytes) {
      Label next = new Label();
      code.make(MAIN).leave().maybeJump(next).mark(next);
    }
  }

  /** Each subroutine calls the next twice, so inlining them doubles the code at every level. */
  static void subroutines(Assembly code, int bytes) {
    int bytesPerLevel = 100;
    List<Label> levels = Stream.generate(Label::new).limit(bytes / bytesPerLevel).toList();
    Label end = new Label();
    code.jump(Opcodes.JSR, levels.get(0)).jump(Opcodes.GOTO, end);
    for (int level = 0; level < levels.size(); level++) {
      code.mark(levels.get(level));
      code.store(FIRST_FREE + level);
      if (level + 1 < levels.size()) {
        code.jump(Opcodes.JSR, levels.get(level + 1)).jump(Opcodes.JSR, levels.get(level + 1));
      }
      code.out.visitVarInsn(Opcodes.RET, FIRST_FREE + level);
    }
    code.mark(end);
  }
}
