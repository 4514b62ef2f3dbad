package dev.moat.local.state;

import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Creates and numbers the abstract objects of one interpretation. */
public final class ObjectTable {
  private final List<AbstractObject> all =
      new ArrayList<>(List.of(AbstractObject.NULL, AbstractObject.UNTRACKED));
  private final Map<String, AbstractObject> fromCaller = new HashMap<>();
  private final Map<String, AbstractObject> shared = new HashMap<>();
  private final Map<String, AbstractObject> constants = new HashMap<>();
  private final Map<String, AbstractObject> emptyArrays = new HashMap<>();

  public List<AbstractObject> all() {
    return all;
  }

  public AbstractObject fromCaller(String type) {
    return intern(fromCaller, AbstractObject.Kind.FROM_CALLER, type, false);
  }

  public AbstractObject shared(String type) {
    return intern(shared, AbstractObject.Kind.SHARED, type, false);
  }

  public AbstractObject constant(String exactClass) {
    return intern(constants, AbstractObject.Kind.SHARED, exactClass, true);
  }

  public AbstractObject emptyArray(String type) {
    return intern(emptyArrays, AbstractObject.Kind.EMPTY_ARRAY, type, false);
  }

  /**
   * Non-local objects of a type: the caller's if the given object is, and otherwise shared ones.
   */
  public AbstractObject fromSameSource(AbstractObject outside, String type) {
    return outside.kind() == AbstractObject.Kind.FROM_CALLER ? fromCaller(type) : shared(type);
  }

  public AbstractObject recent(String type, EscapeState escape) {
    return add(AbstractObject.Kind.RECENT, type, true, escape);
  }

  public AbstractObject summary(String type, EscapeState escape) {
    return add(AbstractObject.Kind.SUMMARY, type, true, escape);
  }

  public AbstractObject summaryOf(AbstractObject recent) {
    if (recent.summary == null) {
      recent.summary = summary(recent.type(), recent.escape());
    }
    return recent.summary;
  }

  private AbstractObject intern(
      Map<String, AbstractObject> known, AbstractObject.Kind kind, String type, boolean exact) {
    AbstractObject object = known.get(type);
    if (object == null) {
      object = add(kind, type, exact || type.equals(Types.STRING), null);
      known.put(type, object);
    }
    return object;
  }

  private AbstractObject add(
      AbstractObject.Kind kind, String type, boolean exact, @Nullable EscapeState escape) {
    AbstractObject object = new AbstractObject(all.size(), kind, type, exact, escape);
    all.add(object);
    return object;
  }
}
