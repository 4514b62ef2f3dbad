package dev.moat.bench.hostile;

import static dev.moat.bench.hostile.Draft.MAIN;
import static dev.moat.bench.hostile.Draft.OBJECT;
import static org.objectweb.asm.Opcodes.INVOKEINTERFACE;
import static org.objectweb.asm.Opcodes.INVOKEVIRTUAL;

import java.io.IOException;
import java.util.stream.IntStream;

/** Huge hierarchies of numbered types. {@code run} passes an object to a method that keeps it. */
final class Hierarchies {
  private Hierarchies() {}

  /** Each class extends the one before, and calls the method that it inherits from the first. */
  static void deepClasses(Entries jar, int size) throws IOException {
    jar.add(Draft.ofClass(name(0), OBJECT).instanceMethod("take", Hierarchies::keep));
    for (int i = 1; i < size; i++) {
      jar.add(user(Draft.ofClass(name(i), name(i - 1))));
    }
    jar.add(main(name(size - 1)));
  }

  /** Each interface extends the one before, and overrides its default method. */
  static void deepInterfaces(Entries jar, int size) throws IOException {
    jar.add(Draft.ofInterface(name(0)).instanceMethod("take", Hierarchies::keep));
    for (int i = 1; i < size; i++) {
      jar.add(Draft.ofInterface(name(i), name(i - 1)).instanceMethod("take", Hierarchies::keep));
    }
    jar.add(Draft.ofClass("Last", OBJECT, name(size - 1)));
    jar.add(main("Last"));
  }

  /** Each subclass calls a method of its own name on the one parent, which none overrides. */
  static void manySubclasses(Entries jar, int size) throws IOException {
    Draft parent = Draft.ofClass("Parent", OBJECT).instanceMethod("take", Hierarchies::keep);
    for (int i = 0; i < size; i++) {
      String method = "m" + i;
      parent.packageMethod(method, code -> code.load(1).giveBack());
      jar.add(
          Draft.ofClass(name(i), "Parent")
              .staticMethod(
                  "use",
                  code ->
                      code.load(0)
                          .cast("Parent")
                          .make(OBJECT)
                          .call(INVOKEVIRTUAL, "Parent", method)
                          .giveBack()));
    }
    jar.add(parent);
    jar.add(main(name(0)));
  }

  /** One class implements them all, and each has a default method that is called. */
  static void manyInterfaces(Entries jar, int size) throws IOException {
    for (int i = 0; i < size; i++) {
      String type = name(i);
      String method = i == 0 ? "take" : "m" + i;
      jar.add(
          Draft.ofInterface(type)
              .instanceMethod(method, Hierarchies::keep)
              .staticMethod(
                  "use",
                  code ->
                      code.load(0).make(OBJECT).call(INVOKEINTERFACE, type, method).giveBack()));
    }
    String[] all = IntStream.range(0, size).mapToObj(Hierarchies::name).toArray(String[]::new);
    jar.add(Draft.ofClass("Last", OBJECT, all));
    jar.add(main("Last"));
  }

  private static Draft user(Draft type) {
    return type.staticMethod("use", code -> pass(code, type.name()));
  }

  private static Draft main(String receiver) {
    return Draft.main().staticMethod("run", code -> pass(code, receiver));
  }

  private static void pass(Assembly code, String receiver) {
    code.make(MAIN)
        .store(1)
        .make(receiver)
        .load(1)
        .call(INVOKEVIRTUAL, receiver, "take")
        .giveBack();
  }

  private static void keep(Assembly code) {
    code.load(1).keep().load(1).giveBack();
  }

  private static String name(int number) {
    return "T" + number;
  }
}
