package dev.moat.verifier.hook;

import org.jspecify.annotations.Nullable;

/**
 * The calls that are woven into a program. An instrumented method keeps a token in an extra local.
 * The token is null while nothing in that call is watched, and then most hooks do nothing. Numbers
 * name probes.
 *
 * <p>This class may use nothing but the JDK, and must stay one class file.
 */
public abstract class Hooks {
  // Set before any class is woven.
  @SuppressWarnings("NullAway.Init")
  private static Hooks listener;

  public static void install(Hooks hooks) {
    listener = hooks;
  }

  /** A method starts. Returns its token. */
  public static @Nullable Object enter(int method) {
    return listener.onEnter(method);
  }

  /** Shows a reference argument, before {@link #ready} and again before {@link #leave}. */
  public static void argument(@Nullable Object token, int position, @Nullable Object argument) {
    if (token != null) {
      listener.onArgument(token, position, argument);
    }
  }

  /** The method's own code is about to run. */
  public static void ready(@Nullable Object token) {
    if (token != null) {
      listener.onReady(token);
    }
  }

  /** A site is about to run, and dead locals have been cleared. */
  public static void again(int site, @Nullable Object token) {
    if (token != null) {
      listener.onAgain(site, token);
    }
  }

  /** A site has made an object. Returns the new token. */
  public static @Nullable Object made(Object object, int site, @Nullable Object token) {
    return listener.onMade(object, site, token);
  }

  /** The origin of some capture has made an object. */
  public static void originated(Object object, int origin) {
    listener.onOriginated(object, origin);
  }

  /**
   * The field of a condition has been loaded, or its call is about to run on a receiver.
   *
   * @param named the class by which a load names the field; null if that is not known
   */
  public static void met(@Nullable Object object, @Nullable Object named, int condition) {
    if (object != null) {
      listener.onMet(object.getClass(), (Class<?>) named, condition);
    }
  }

  /** A call with captures is about to run. Returns the new token. */
  public static @Nullable Object calling(int call, @Nullable Object token) {
    return listener.onCalling(call, token);
  }

  /** That call has returned. */
  public static void returned(@Nullable Object token) {
    if (token != null) {
      listener.onReturned(token);
    }
  }

  /** A handler starts, so any call has ended. */
  public static void caught(@Nullable Object token) {
    if (token != null) {
      listener.onCaught(token);
    }
  }

  /** The method has cleared its locals, and ends with a result or an exception. */
  public static void leave(@Nullable Object token, @Nullable Object outcome) {
    if (token != null) {
      listener.onLeave(token, outcome);
    }
  }

  protected abstract @Nullable Object onEnter(int method);

  protected abstract void onArgument(Object token, int position, @Nullable Object argument);

  protected abstract void onReady(Object token);

  protected abstract void onAgain(int site, Object token);

  protected abstract @Nullable Object onMade(Object object, int site, @Nullable Object token);

  protected abstract void onOriginated(Object object, int origin);

  protected abstract void onMet(Class<?> type, @Nullable Class<?> named, int condition);

  protected abstract @Nullable Object onCalling(int call, @Nullable Object token);

  protected abstract void onReturned(Object token);

  protected abstract void onCaught(Object token);

  protected abstract void onLeave(Object token, @Nullable Object outcome);
}
