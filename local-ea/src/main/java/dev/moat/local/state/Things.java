package dev.moat.local.state;

import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** All the things of one run. */
public final class Things {
  private final List<Thing> all = new ArrayList<>(List.of(Thing.NULL, Thing.VAGUE));
  private final Map<String, Thing> passed = new HashMap<>();
  private final Map<String, Thing> shared = new HashMap<>();
  private final Map<String, Thing> constants = new HashMap<>();
  private final Map<String, Thing> emptyArrays = new HashMap<>();

  public List<Thing> all() {
    return all;
  }

  public Thing passed(String type) {
    return intern(passed, Thing.Kind.PASSED, type, false);
  }

  public Thing shared(String type) {
    return intern(shared, Thing.Kind.SHARED, type, false);
  }

  public Thing constant(String exactClass) {
    return intern(constants, Thing.Kind.SHARED, exactClass, true);
  }

  public Thing emptyArray(String type) {
    return intern(emptyArrays, Thing.Kind.EMPTY_ARRAY, type, false);
  }

  /** Objects of a type that come from the same place as a thing that is not local. */
  public Thing beside(Thing outside, String type) {
    return outside.kind() == Thing.Kind.PASSED ? passed(type) : shared(type);
  }

  public Thing latest(String type, Fate fate) {
    return add(Thing.Kind.LATEST, type, true, fate);
  }

  public Thing several(String type, Fate fate) {
    return add(Thing.Kind.SEVERAL, type, true, fate);
  }

  public Thing earlier(Thing latest) {
    if (latest.earlier == null) {
      latest.earlier = several(latest.type(), latest.fate());
    }
    return latest.earlier;
  }

  private Thing intern(Map<String, Thing> known, Thing.Kind kind, String type, boolean exact) {
    Thing thing = known.get(type);
    if (thing == null) {
      thing = add(kind, type, exact || type.equals(Types.STRING), null);
      known.put(type, thing);
    }
    return thing;
  }

  private Thing add(Thing.Kind kind, String type, boolean exact, @Nullable Fate fate) {
    Thing thing = new Thing(all.size(), kind, type, exact, fate);
    all.add(thing);
    return thing;
  }
}
