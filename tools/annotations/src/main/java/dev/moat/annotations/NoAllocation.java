package dev.moat.annotations;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * The method allocates nothing, and neither does anything that it calls. It binds overrides too. On
 * a type it covers every method that the type declares, but not its constructors.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target({ElementType.METHOD, ElementType.CONSTRUCTOR, ElementType.TYPE})
public @interface NoAllocation {
  /** Whether the rule also holds on paths that only throw, such as one that words an error. */
  boolean throwingPaths() default false;

  /**
   * Whether only a warm program is meant. That excuses growth of storage that is kept, first use,
   * tree bins, lock contention, and logging at the levels debug and trace.
   */
  boolean steadyState() default false;
}
