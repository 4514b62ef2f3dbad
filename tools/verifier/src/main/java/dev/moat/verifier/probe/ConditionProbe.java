package dev.moat.verifier.probe;

import dev.moat.verifier.format.ClassCondition;
import dev.moat.verifier.format.Profile;
import java.lang.reflect.Field;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * A condition, and the objects that came to its field or call. Once one has broken it, it stays
 * broken, since that object may be passed on for as long as the program runs.
 */
public final class ConditionProbe {
  private static final String LAMBDA = "$$Lambda";

  public final int number;
  public final ClassCondition condition;

  private final Set<String> classes;
  private final Set<String> lambdaHosts = new HashSet<>();
  private final AtomicLong held = new AtomicLong();
  private final AtomicLong broken = new AtomicLong();
  private volatile @Nullable String firstOther;
  private volatile boolean doubted;

  ConditionProbe(int number, ClassCondition condition) {
    this.number = number;
    this.condition = condition;
    this.classes = new HashSet<>(condition.classes());
    for (String name : classes) {
      if (name.contains(LAMBDA + ";")) {
        lambdaHosts.add(name.substring(0, name.indexOf(LAMBDA + ";")));
      }
    }
  }

  /** Whether it is certain that nothing has broken it. */
  public boolean hasHeld() {
    return !doubted && broken.get() == 0;
  }

  /** Notes that an object may break it unnoticed. */
  public void doubt() {
    doubted = true;
  }

  /** Counts an object if its class is listed. This allocates nothing, so a hook may call it. */
  public boolean admits(Class<?> type) {
    return classes.contains(type.getName()) && held.incrementAndGet() > 0;
  }

  /** Counts any other. The lambdas of one class cannot be told apart while they run. */
  public void meetOther(Class<?> type) {
    int mark = type.isHidden() ? type.getName().lastIndexOf(LAMBDA) : -1;
    String host = mark < 0 ? null : type.getName().substring(0, mark);
    if (host != null && lambdaHosts.contains(host)) {
      doubt();
      held.incrementAndGet();
    } else if (broken.getAndIncrement() == 0) {
      firstOther = host == null ? type.getName() : host.concat(LAMBDA);
    }
  }

  /** The usual case of {@link #isInheritedBy}, without allocation. No class stands for any. */
  public boolean isSurelyNamedBy(@Nullable Class<?> type) {
    return type == null
        || (condition instanceof ClassCondition.InField field
            && type.getName().equals(field.className()));
  }

  /** Whether an instruction that names the field through some class may mean it. */
  public boolean isInheritedBy(@Nullable Class<?> type) {
    if (type == null || !(condition instanceof ClassCondition.InField field)) {
      return false;
    }
    if (type.getName().equals(field.className())) {
      return true;
    }
    boolean inherits = isInheritedBy(type.getSuperclass());
    for (Class<?> implemented : type.getInterfaces()) {
      inherits |= isInheritedBy(implemented);
    }
    return inherits && !hides(type, field.name());
  }

  private static boolean hides(Class<?> subtype, String name) {
    try {
      for (Field declared : subtype.getDeclaredFields()) {
        if (declared.getName().equals(name)) {
          return true;
        }
      }
    } catch (LinkageError e) {
      // The type of some field is absent. A load too many only leaves verdicts unjudged.
    }
    return false;
  }

  public Profile.ConditionCount count() {
    return new Profile.ConditionCount(condition.subject(), held.get(), broken.get(), firstOther);
  }
}
