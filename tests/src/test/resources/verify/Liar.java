package verify;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * Each marked line does what a forged report denies: its comment names the claims that a run must
 * contradict. The lines without a mark are their nearest twins, about which the same claims hold.
 */
public final class Liar {
  static Object kept;
  static int total;

  static final class Box {
    Object item;
    int value;
  }

  static final class Announced {
    Announced() { kept = this; } //: borrowed
  }

  @SuppressWarnings({"deprecation", "removal"})
  static final class Finalized {
    @Override
    protected void finalize() {}
  }

  static void stays() {
    Box box = new Box();
    total += box.value;
  }

  static Object returned() {
    return new Box(); //: frame
  }

  static void stored(Box into) {
    into.item = new int[3]; //: frame
  }

  static void thrown() {
    throw new IllegalStateException(); //: frame
  }

  static void hiddenInTheJdk() {
    System.getProperties().put("liar", new Box()); //: frame
  }

  static void finalized() {
    total += new Finalized().hashCode() & 0; //: frame
  }

  static void row() {
    kept = (new int[2][2])[1]; //: frame
  }

  static void closure(int value) {
    Runnable task = () -> total += value; //: frame
    kept = task;
  }

  static void concatenated(int value) {
    kept = "v" + value; //: frame
  }

  static void rarely(int turn) {
    Box box = new Box(); //: frame
    if (turn == 11) {
      kept = box;
    }
  }

  /** The box is gone by the time the call ends. */
  static void sharedForAMoment(ExecutorService pool) throws Exception {
    Box box = new Box(); //: frame
    Foreign.runAndForget(pool, box);
  }

  static void touch(Box box) {
    box.value++;
  }

  static void captureStays(List<Object> list) {
    total += list.iterator().hasNext() ? 1 : 0;
  }

  static void captureKept() {
    List<Object> list = Foreign.list();
    kept = list.iterator(); //: capture
  }

  static void captureCarried(List<Object> list) {
    java.util.Iterator<Object> previous = null;
    for (int i = 0; i < 3; i++) {
      java.util.Iterator<Object> next = list.iterator(); //: iteration
      total += previous != null && previous.hasNext() ? 1 : 0;
      previous = next;
    }
  }

  static void captureEachTurn(List<Object> list) {
    for (int i = 0; i < 3; i++) {
      java.util.Iterator<Object> next = list.iterator();
      total += next.hasNext() ? 1 : 0;
    }
  }

  static void lent(Box box) { total += box.value; }

  static void keptInStatic(Box box) { kept = box; } //: borrowed

  static void keptInArgument(Box box, Box into) { into.item = box; } //: borrowed

  static void keptInTheJdk(Box box) { System.getProperties().put("lent", box); } //: borrowed

  static Box handedBack(Box box) { return box; } //: borrowed

  static void keptByItsTwin(Box box, Object twin) { kept = twin; }

  static void keptByASecondWay(Box box) { kept = System.getProperties().remove("second"); }

  static void freshEachTurn() {
    for (int i = 0; i < 3; i++) {
      Box box = new Box();
      total += box.value;
    }
  }

  static void carriedInLocal() {
    Box previous = null;
    for (int i = 0; i < 3; i++) {
      Box box = new Box(); //: iteration
      total += previous == null ? 0 : previous.value;
      previous = box;
    }
  }

  static void carriedInField(Box holder) {
    for (int i = 0; i < 3; i++) {
      holder.item = new Box(); //: iteration
    }
    holder.item = null;
  }

  static void twice() {
    for (int i = 0; i < 2; i++) {
      total += new long[1].length; //: once
    }
  }

  public static void main(String[] arguments) throws Exception {
    Foreign.drive();
  }
}

/** The report leaves this class out, so nothing is claimed about it. */
final class Foreign {
  static volatile Liar.Box handed;

  static void runAndForget(ExecutorService pool, Liar.Box box) throws Exception {
    handed = box;
    pool.submit(() -> Liar.touch(handed)).get();
    handed = null;
  }

  static List<Object> list() {
    return new ArrayList<>();
  }

  static void drive() throws Exception {
    Liar.lent(new Liar.Box());
    Liar.keptInStatic(new Liar.Box());
    Liar.keptInArgument(new Liar.Box(), new Liar.Box());
    Liar.keptInTheJdk(new Liar.Box());
    Liar.handedBack(new Liar.Box());
    Liar.Box both = new Liar.Box();
    Liar.keptByItsTwin(both, both);
    Liar.Box second = new Liar.Box();
    System.getProperties().put("second", second);
    Liar.keptByASecondWay(second);
    new Liar.Announced();
    Liar.stays();
    Liar.returned();
    Liar.stored(new Liar.Box());
    try {
      Liar.thrown();
    } catch (IllegalStateException expected) {
      Liar.total++;
    }
    Liar.hiddenInTheJdk();
    Liar.finalized();
    Liar.closure(1);
    Liar.concatenated(1);
    for (int turn = 0; turn < 16; turn++) {
      Liar.row();
      Liar.rarely(turn);
    }
    List<Object> list = new ArrayList<>();
    Liar.captureStays(list);
    Liar.captureKept();
    Liar.captureCarried(list);
    Liar.captureEachTurn(list);
    Liar.freshEachTurn();
    Liar.carriedInLocal();
    Liar.carriedInField(new Liar.Box());
    Liar.twice();
    ExecutorService pool = Executors.newSingleThreadExecutor();
    Liar.sharedForAMoment(pool);
    pool.shutdown();
  }
}
