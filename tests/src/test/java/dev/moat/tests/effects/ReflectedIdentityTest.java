package dev.moat.tests.effects;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.moat.api.ClassVerdict;
import dev.moat.api.Moat;
import dev.moat.api.MoatBuilder;
import dev.moat.api.Trace;
import dev.moat.api.World;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Reflection costs only the classes that it can get at. Each record is reached in one way. */
class ReflectedIdentityTest {
  private static final String ALL = "Added Captured Given Held Kept Made Open Result Saved Served";
  private static final String SOURCE =
      """
      import java.io.*;
      import java.lang.invoke.*;
      import java.lang.reflect.*;
      import java.util.*;
      import java.util.concurrent.atomic.*;
      import java.util.function.*;
      public class A {
        record Kept(int x) {}
        record Open(int x) {}
        record Held(int x) {}
        record Result(int x) {}
        record Added(int x) {}
        record Made(int x) {}
        record Given(int x) {}
        record Captured(int x) {}
        record Saved(int x) implements Serializable {}
        public record Served() implements Service {}
        public interface Service {}
        static class Holder implements Serializable { volatile Object held = new Held(1); }
        static class Source implements Supplier<Object> { public Object get() { return new Given(1); } }
        static class Statics {
          static Object kept = new Kept(1);
          public static Object open = new Open(1);
          static Object result() { return new Result(1); }
          static void fill(List<Object> list) { list.add(new Added(1)); }
          static IntSupplier lambda() { Captured c = new Captured(1); return () -> c.x(); }
        }
        static void lock(Object o) { synchronized (o) {} }
        static void run(Class<?> type, String name, Object any, Holder holder) throws Throwable { %s; }
        public static void main(String[] arguments) {}
        %s
      }
      """;

  @TempDir Path temp;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          lock(any) | ''
          for (Field f : type.getDeclaredFields()) lock(f.getName() + f.getInt(any)) | ''
          for (Method m : type.getDeclaredMethods()) lock(m.getAnnotations()) | ''
          lock(Statics.class.getDeclaredField("kept").get(null)) | Kept
          Statics.class.getDeclaredField("kept").get(null).toString() | ''
          lock(type.getDeclaredField("kept").get(null)) | Kept
          lock(Statics.class.getDeclaredField(name).get(null)) | Kept Open
          lock(Class.forName("A$Statics").getDeclaredField(name).get(null)) | Kept Open
          lock(type.getField(name).get(null)) | Open
          lock(holder.getClass().getDeclaredField(name).get(any)) | Held
          lock(any.getClass().getDeclaredField(name).get(any)) | Captured Held Kept Open
          lock(any.getClass().getDeclaredField("arg$1").get(any)) | Captured
          lock((name == null ? Holder.class : Statics.class).getDeclaredField(name).get(any)) | Captured Held Kept Open
          lock(type.getDeclaredField(name == null ? "held" : "kept").get(any)) | Captured Held Kept Open
          Function<Class<?>, Field[]> all = Class::getFields; lock(all.apply(Holder.class)[0].get(any)) | Open
          MethodHandles.lookup().findVarHandle(Holder.class, "held", Object.class) | Held
          MethodHandles.lookup().unreflectGetter(Holder.class.getDeclaredField("held")) | Held
          AtomicReferenceFieldUpdater.newUpdater(Holder.class, Object.class, "held") | Held
          lock(type.getDeclaredMethod("result").invoke(null)) | Result
          type.getDeclaredMethod("fill", List.class).invoke(null, any) | Added
          lock(Statics.class.getDeclaredMethod(name).invoke(null)) | Added Result
          lock(Math.class.getMethod(name).invoke(null)) | ''
          MethodHandles.lookup().findStatic(Statics.class, "result", null) | Result
          lock(Made.class.getDeclaredConstructor(int.class).newInstance(1)) | Made
          Made.class.getDeclaredConstructor(int.class).newInstance(1).x() | ''
          lock(((Supplier<?>) Source.class.newInstance()).get()) | Given
          lock((Service) type.newInstance()) | Given Served
          MethodHandles.lookup().findConstructor(Made.class, null) | Made
          ServiceLoader.load(Service.class) | Served
          new ObjectOutputStream(null) | Held Saved
          ((ObjectInput) any).readObject() | Held Saved
          Statics.class.getDeclaredFields(); Field.class.getMethod("get", Object.class).invoke(any, any) | Kept Open
          type.getMethod("allocateInstance", Class.class).invoke(any, type) | all
          type.getMethod(name).invoke(any) | all
          lock(type.newInstance()) | all
          new java.beans.XMLEncoder(null) | all
          new java.beans.PropertyChangeSupport(any) | ''
          javax.xml.transform.TransformerFactory.newInstance().newTransformer() | ''
          javax.xml.transform.TransformerFactory.newInstance().newTransformer(null) | all
          InvocationHandler h = (p, m, a) -> { lock(m.invoke(any, a)); return null; } | Given
          Proxy.newProxyInstance(null, null, null).equals(new Made(1)) | Made
          """)
  void onlyWhatItReachesLosesItsVerdict(String statement, String lost) throws IOException {
    assertEquals(lost.equals("all") ? ALL : lost, lost(closed(statement, "")));
  }

  @Test
  void nativeCodeReachesAnything() throws IOException {
    assertEquals(ALL, lost(closed("", "static native void peek();")));
  }

  @Test
  void codeThatCannotRunReachesNothing() throws IOException {
    assertEquals("", lost(closed("lock(type.newInstance())", "native void peek();").entry("A")));
  }

  @Test
  void aTraceLeadsThroughTheLookup() throws IOException {
    try (Moat moat = closed("lock(type.getDeclaredField(\"kept\").get(null))", "").open()) {
      assertEquals(
          List.of(
              "allocates A$Kept",
              "it or its holder goes through the field A$Statics.kept",
              "it or its holder goes through a call of Class.getDeclaredField",
              "it or its holder goes through a call of Field.get",
              "it or its holder goes through a call of A.lock",
              "locked"),
          moat.effects().whyNotIdentityFree("A$Kept").stream().map(Trace.Step::text).toList());
    }
  }

  private MoatBuilder closed(String statement, String member) throws IOException {
    return Fixtures.cold(
            Fixtures.compile(temp.resolve("classes"), SOURCE.formatted(statement, member)))
        .world(World.CLOSED);
  }

  private static String lost(MoatBuilder builder) {
    try (Moat moat = builder.open()) {
      return moat.effects().ofInputClasses().stream()
          .filter(verdict -> !verdict.identityFree())
          .map(ClassVerdict::className)
          .map(name -> name.replace("A$", ""))
          .filter(List.of(ALL.split(" "))::contains)
          .collect(Collectors.joining(" "));
    }
  }
}
