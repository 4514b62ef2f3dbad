import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import kotlin.jvm.internal.Intrinsics;

/** Small methods that would be inlined, if something did not ask who called it. */
public class Callers {
  record Point(int x) {}

  public interface Audit { void note(); }
  interface Trace { void note(); }
  interface Quiet { void note(); }

  /** Goes on the class path. */
  public static final class LibraryAudit implements Audit {
    public void note() { format(); }
    private void format() { locate(); }
    private void locate() { NAMES.add(new Throwable().getStackTrace()[3].getMethodName()); }
  }

  static final List<String> NAMES = new ArrayList<>();
  static final Logger JUL = Logger.getLogger("callers");
  static final System.Logger SYSTEM = System.getLogger("callers");
  static final Audit AUDIT = new LibraryAudit();
  static final Trace TRACE = () -> NAMES.add(StackWalker.getInstance()
      .walk(frames -> frames.skip(1).findFirst()).get().getMethodName());
  static final Quiet QUIET = () -> {};
  static org.slf4j.Logger facade;

  static Point audited() { AUDIT.note(); return new Point(1); }
  static Point traced() { TRACE.note(); return new Point(1); }
  static Point system() { SYSTEM.log(System.Logger.Level.INFO, "text"); return new Point(1); }
  static Point jul() { JUL.info("text"); return new Point(1); }
  static Point slf4j() { facade.info("text"); return new Point(1); }
  static Point printed() {
    StringWriter text = new StringWriter();
    new Throwable().printStackTrace(new PrintWriter(text));
    NAMES.add(text.toString().replaceAll("(?s).*?Callers.(\\w+).*", "$1"));
    return new Point(1);
  }
  static final java.util.function.Consumer<Throwable> REPORT = failure -> NAMES.add(failure.getStackTrace()[0].getMethodName());
  static void report(Throwable failure) { if (failure != null) REPORT.accept(failure); }
  static Point reported() { report(new Throwable()); return new Point(1); }
  static Point caught() { try { NAMES.add("" + 1 / (NAMES.size() & 0)); } catch (ArithmeticException e) { report(e); } return new Point(1); }
  static Point passedOn(Throwable failure) { report(failure); return new Point(1); }
  static Point quiet() { QUIET.note(); return new Point(1); }

  /** What kotlinc makes of {@code fun length(p: Point, name: String)}. */
  static int length(Point p, String name) {
    Intrinsics.checkNotNullParameter(name, "name");
    return p.x() + name.length();
  }

  static int readers() { return audited().x() + traced().x() + system().x() + jul().x() + printed().x() + reported().x() + caught().x(); }
  static int readsAnothersTrace(Throwable failure) { return passedOn(failure).x(); }
  static int unseenBackEnd() { return slf4j().x(); }
  static int noReader() { return quiet().x(); }
  static int mayFail(String name) { return length(new Point(1), name); }
  static int cannotFail() { return length(new Point(1), "name"); }

  public static String run() {
    Handler handler = new Handler() {
      public void publish(LogRecord record) { NAMES.add(record.getSourceMethodName()); }
      public void flush() {}
      public void close() {}
    };
    JUL.setUseParentHandlers(false);
    JUL.addHandler(handler);
    try {
      readers();
      mayFail(null);
    } catch (NullPointerException e) {
      NAMES.add(e.getMessage());
    } finally {
      JUL.removeHandler(handler);
    }
    return String.join(" ", NAMES);
  }
}
