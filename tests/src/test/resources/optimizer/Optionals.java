import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.IntSupplier;
import java.util.function.Supplier;

/** Each class named {@code Case...} meets an optional library, whose classes are named {@code Gone...}. */
public class Optionals {
  interface GoneApi {}
  static class Gone { static int count() { return 1; } }
  static class GoneFast extends Gone {}
  static class GoneError extends RuntimeException {}
  static class GoneChild extends Base {}
  enum GoneColor { RED }

  record Size(int w, int h) {}
  static class Base { static Size size() { return new Size(1, 2); } }
  static class Adapter extends Base implements GoneApi {}
  static class AdapterError extends GoneError {}
  static final class Holder { Gone gone; int n; }

  static class Installs {
    static Base base;
    static Gone gone;
    static Size adapter() { base = new Adapter(); return new Size(3, 3); }
  }
  static class Assigns {
    static Size fast() { Installs.gone = new GoneFast(); return new Size(3, 3); }
    static Size plain() { return new Size(4, 4); }
  }
  static class Catches {
    static Size work() { try { Thread.yield(); } catch (AdapterError e) { return null; } return new Size(3, 3); }
  }
  static class Walks {
    static int walk(Holder h, int n) { return n == 0 ? h.n + (h.gone == null ? 1 : 0) : walk(h, n - 1) + 1; }
  }

  interface Counts { int count(); default Gone fast() { return new GoneFast(); } }

  static boolean never;

  // These work without the library.
  static class CaseSupertype { static Object run() { return never ? Installs.adapter().w() : -1; } }
  static class CaseAssignment { static Object run() { return never ? Assigns.fast().w() : -1; } }
  static class CaseCatchType { static Object run() { return never ? Catches.work().w() : -1; } }
  static class CaseVariant {
    static Object run() { return Walks.walk(new Holder(), 2) + " " + (Walks.class.getDeclaredMethods().length > 0); }
  }
  static class CaseKeptCopy {
    static Object run() { return never ? GoneColor.values().length : CaseKeptCopy.class.getDeclaredFields().length; }
  }
  static class CaseCast {
    static Object run() {
      if (never) { Object fast = new GoneFast(); Installs.gone = (Gone) fast; }
      return new Size(1, 2).w();
    }
  }

  // These find out whether it is there.
  static class CaseArray { static Object run() { Object[] all = {new GoneFast[1]}; return all.length; } }
  static class CaseObject { static Object run() { new Adapter(); return true; } }
  static class CaseTest { static Object run() { Object size = new Size(1, 2); return size instanceof GoneApi; } }
  static class CaseTestOfReal { static Object run() { Object text = "text"; return text instanceof Gone ? 0 : new Size(1, 2).w(); } }
  static class CaseReference { static Object run() { IntSupplier unused = Gone::count; return new Size(1, 2).w(); } }
  static class CaseLambda {
    static Object run() { Gone none = Installs.gone; Supplier<Object> unused = () -> none; return true; }
  }
  static class CaseLambdaInterface {
    static Object run() { int n = never ? 1 : 2; Counts counts = () -> n; return counts.count(); }
  }
  static class CaseReferenceLinking { static Object run() { Supplier<Size> unused = Assigns::plain; return new Size(1, 2).w(); } }
  static class CaseInherited { static Object run() { return GoneChild.size().w(); } }
  static class CaseLinking { static Object run() { return Assigns.plain().w(); } }
  static class CaseOwnLinking {
    static Object run() { int w; try { w = new Size(1, 2).w(); } catch (GoneError e) { w = 0; } return w; }
  }

  static class CaseUnaffected { static Object unaffected() { return new Size(1, 2).w(); } }

  public static String run() {
    List<Callable<Object>> cases = List.of(
        () -> CaseSupertype.run(), () -> CaseAssignment.run(), () -> CaseCatchType.run(),
        () -> CaseVariant.run(), () -> CaseKeptCopy.run(), () -> CaseCast.run(),
        () -> Nest.CaseNestmate.run(),
        () -> CaseArray.run(), () -> CaseObject.run(), () -> CaseTest.run(),
        () -> CaseTestOfReal.run(), () -> CaseReference.run(), () -> CaseLambda.run(),
        () -> CaseLambdaInterface.run(), () -> CaseReferenceLinking.run(),
        () -> CaseInherited.run(), () -> CaseLinking.run(), () -> CaseOwnLinking.run());
    List<String> results = new ArrayList<>();
    for (Callable<Object> next : cases) {
      try {
        next.call();
        results.add("works");
      } catch (InternalError e) {
        results.add(e.getCause().getClass().getSimpleName());
      } catch (Exception | LinkageError e) {
        results.add(e.getClass().getSimpleName());
      }
    }
    return String.join(" ", results);
  }
}

/** A private access within this nest would load it. */
class Nest implements Optionals.GoneApi {
  static class Counter {
    private static int count = 1;
    static Optionals.Size size() { return new Optionals.Size(count++, 1); }
  }
  static class CaseNestmate { static Object run() { return Counter.size().w(); } }
}
