package dev.moat.tests;

import dev.moat.api.MoatBuilder;
import dev.moat.api.World;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.EnumSet;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A small program whose source is decided by a few switches. Flipping one is an edit of a kind that
 * a cache could get wrong.
 */
public final class Sketch {
  enum Switch {
    CALLEE_LEAKS,
    OTHER_CONSTANT,
    NEW_SUBCLASS,
    SUBCLASS_OVERRIDES,
    FINALIZER,
    FINAL_CLASS,
    CYCLE,
    ARRAY_HAS_SLOTS,
    LIBRARY_PRESENT,
    LAMBDA_LEAKS,
    PROXY_LITERAL,
    TWIN_IS_KEPT,
    SELF_CALL,
    FIELD_MOVES_UP,
    OTHER_SUPERTYPE,
    EXTRA_ALLOCATION,
    LINES_MOVE,
    OTHER_JDK,
    CLOSED_WORLD,
    MODEL
  }

  private static final Pattern CHOICE = Pattern.compile("<<(\\w+)\\?(.*?)(?:::(.*?))?>>");
  private static final String LIBRARY =
      "package lib; public class Library { public static void look(Object o) {} }";
  private static final String SOURCE =
      """
      package p;
      import java.util.*;
      <<LINES_MOVE?/*~~*/>>
      class World { static Object kept; static final Object[] SLOTS = new Object[<<ARRAY_HAS_SLOTS?1::0>>]; static native void opaque(Object o); }
      interface Sink { void take(Object o); }
      class Dropper implements Sink { public void take(Object o) {} }
      class Base { <<FIELD_MOVES_UP?Object slot;>> void look(Object o) {} void greet() { <<SELF_CALL?look(this);>> } }
      class Middle extends Base { <<FIELD_MOVES_UP?::Object slot;>> }
      <<NEW_SUBCLASS?class Heir extends Base { void other() {} }>>
      class Second extends Base { <<SUBCLASS_OVERRIDES?void look(Object o) { World.kept = o; }>> }
      class Part { <<FINALIZER?protected void finalize() { World.kept = this; }>> }
      class Failure extends <<OTHER_SUPERTYPE?IllegalStateException::RuntimeException>> { Object detail; }
      class Makers {
        static Part make() { <<EXTRA_ALLOCATION?int[] scratch = new int[2];>> return new Part(); }
        static void other() { <<TWIN_IS_KEPT?World.kept = make();>> }
        static Part both() { other(); return make(); }
        static int callee(Object o) { <<CALLEE_LEAKS?World.kept = o;>> return <<OTHER_CONSTANT?1000::1>>; }
        static void ping(Object a, Object b) { pong(b, a); }
        static void pong(Object a, Object b) { World.kept = a; <<CYCLE?ping(a, b);>> }
        static Sink lambda() { return o -> { <<LAMBDA_LEAKS?World.kept = o;>> }; }
        static Object literal() { return <<PROXY_LITERAL?Sink::Base>>.class; }
        static void fail(Object o) { Failure f = new Failure(); f.detail = o; throw f; }
      }

      class Users {
        static void middle(Object o) { Makers.callee(o); }
        void callee() { middle(new Object()); }
        void virtual(Base b) { b.look(new Object()); }
        void sink(Sink s) { s.take(new Object()); }
        void list() { List<Sink> all = new ArrayList<>(); all.add(Makers.lambda()); for (Sink s : all) { s.take(new Object()); } }
        boolean capture() { return Makers.both() == null; }
        void cycle() { Makers.ping(new Object(), new Object()); }
        void slots() { World.SLOTS[0] = new Object(); }
        void library() { lib.Library.look(new Object()); }
        void opaque() { World.opaque(new Object()); }
        void self() { new Second().greet(); }
        void field(Middle m) { m.slot = new Object(); }
        void caught() { try { Makers.fail(new Object()); } catch (IllegalStateException e) { World.kept = e; } }
        void visible(Visible v) { v.see(new Object()); }
      }
      """;

  private final Set<Switch> on = EnumSet.of(Switch.LIBRARY_PRESENT);
  private final Path temp;

  public Sketch(Path temp) {
    this.temp = temp;
  }

  void flip(Switch which) {
    if (!on.remove(which)) {
      on.add(which);
    }
  }

  /** Compiles the present source into a new directory. */
  public Path compile() throws IOException {
    String visible =
        "package p; public <<FINAL_CLASS?final>> class Visible { public void see(Object o) {} }";
    Path classes =
        Fixtures.compile(
            Files.createTempDirectory(temp, "classes"), resolve(visible), resolve(SOURCE), LIBRARY);
    Path library = Files.createDirectories(temp.resolve("library/lib")).resolve("Library.class");
    Files.move(classes.resolve("lib/Library.class"), library, StandardCopyOption.REPLACE_EXISTING);
    return classes;
  }

  /** A builder without a cache for some compiled classes, with the present options. */
  MoatBuilder builder(Path classes) throws IOException {
    MoatBuilder builder =
        Fixtures.cold(classes).world(on.contains(Switch.CLOSED_WORLD) ? World.CLOSED : World.OPEN);
    if (on.contains(Switch.LIBRARY_PRESENT)) {
      builder.classPath(temp.resolve("library"));
    }
    if (on.contains(Switch.OTHER_JDK)) {
      Fixtures.otherJdks().stream().findFirst().ifPresent(builder::jdk);
    }
    return on.contains(Switch.MODEL)
        ? builder.models("test", "method p.World#opaque\nnothing")
        : builder;
  }

  private String resolve(String template) {
    return resolve(template, name -> on.contains(Switch.valueOf(name)));
  }

  /** Replaces each {@code <<SWITCH?on::off>>} by one of its two texts. */
  static String resolve(String template, Predicate<String> isOn) {
    return CHOICE
        .matcher(template)
        .replaceAll(
            choice ->
                Matcher.quoteReplacement(
                    Objects.toString(choice.group(isOn.test(choice.group(1)) ? 2 : 3), "")))
        .replace("~", "\n");
  }

  @Override
  public String toString() {
    return on.toString();
  }
}
