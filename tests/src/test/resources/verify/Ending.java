package verify;

import java.io.File;
import java.io.IOException;

/** Leaks an array as it ends. The arguments are the way to end, and a file to delete on exit. */
public final class Ending {
  static Object kept;

  static void leak() {
    kept = new int[1];
  }

  static void leakLate() {
    try {
      Thread.sleep(300);
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
    leak();
    System.out.println("the hook ran to its end");
  }

  @SuppressWarnings("removal")
  public static void main(String[] arguments) throws IOException {
    switch (arguments[0]) {
      case "hook" -> {
        new File(arguments[1]).deleteOnExit();
        Runtime.getRuntime().addShutdownHook(new Thread(Ending::leakLate));
      }
      case "halt" -> {
        Thread.currentThread().interrupt();
        leak();
        Runtime.getRuntime().halt(0);
      }
      default -> {
        System.setSecurityManager(new SecurityManager());
        leak();
        System.out.println("the guarded program ran to its end");
      }
    }
  }
}
