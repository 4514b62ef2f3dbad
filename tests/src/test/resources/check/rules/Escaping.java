package rules;

import dev.moat.annotations.NoEscape;
import java.util.List;

public class Escaping {
  public interface Visitor {
    void visit(int depth, @NoEscape int[] buffer);
  }

  static Object kept;
  Object field;

  int reads(@NoEscape int[] buffer) {
    return buffer[0];
  }

  void stores(long when, @NoEscape int[] buffer) {
    field = buffer; // no-escape
  }

  Object returns(@NoEscape Object value) {
    return value; // no-escape
  }

  void lendsToUnknownCode(@NoEscape Object value, List<Object> list) {
    list.add(value); // no-escape
  }

  void namesItInAnError(@NoEscape Object value, int i) {
    validate(value, i);
  }

  void namesItInAnErrorStrictly(@NoEscape(throwingPaths = true) Object value, int i) {
    validate(value, i); // no-escape
  }

  void keepsItBesides(@NoEscape Object value, List<Object> list, int i) {
    if (i < 0) {
      list.add(value);
      throw new IllegalArgumentException();
    }
    lendsToUnknownCode(value, list); // no-escape
  }

  private static void validate(Object value, int i) {
    if (i < 0) {
      throw new IllegalArgumentException("bad " + value);
    }
  }

  @NoEscape
  int ownObjects(int i) {
    int[] scratch = new int[i];
    if (i > 9) {
      throw new IllegalArgumentException("bad " + i);
    }
    kept = new Object(); // no-escape
    return scratch.length;
  }

  class Inner {
    Inner(@NoEscape Object read, Object other) {
      kept = other;
    }

    Inner(@NoEscape int[] buffer) {
      kept = buffer; // no-escape
    }
  }

  enum Mode {
    ONE("");

    Mode(@NoEscape String text) {
      kept = text; // no-escape
    }
  }

  static Object local(Object captured) {
    class Local {
      Local(@NoEscape Object value) {
        kept = value; // no-escape
        kept = captured;
      }
    }
    return new Local("");
  }

  static Object localWithNoOuterObject(int[] captured) {
    class Local {
      Local(@NoEscape Escaping value) {
        kept = value; // no-escape
        captured[0]++;
      }
    }
    return new Local(null);
  }

  Object localWithAnOuterObject(int[] captured) {
    class Local {
      Local(@NoEscape Escaping value) {
        kept = value; // no-escape
        captured[0]++;
      }
    }
    return new Local(null);
  }

  static class Reader implements Visitor {
    @Override
    public void visit(int depth, int[] buffer) {
      buffer[0] = depth;
    }
  }

  static class Keeper extends Reader {
    @Override
    public void visit(int depth, int[] buffer) {
      kept = buffer; // no-escape
    }
  }

  void keepsItBeforeACaughtThrow(@NoEscape Object value) {
    try {
      kept = value; // no-escape
      throw new IllegalStateException();
    } catch (IllegalStateException e) {
      field = null;
    }
  }

  Visitor refersToUnknownCode(List<int[]> list) {
    return list::add; // no-escape
  }

  Visitor refersToAReader() {
    return Escaping::read;
  }

  private static void read(int index, int[] buffer) {
    buffer[index]++;
  }

  Visitor lambdas(Object captured, boolean keeps) {
    Visitor keeper = (depth, buffer) -> field = keeps ? buffer : captured; // no-escape
    return keeps ? keeper : (depth, buffer) -> field = captured;
  }
}
