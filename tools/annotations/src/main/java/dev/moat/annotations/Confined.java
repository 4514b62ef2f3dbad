package dev.moat.annotations;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * The argument, or every object of the type and its subtypes, stays with one task. It may be
 * returned and stored in its caller's objects, but no other thread may be able to reach it.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target({ElementType.PARAMETER, ElementType.TYPE})
public @interface Confined {
  /** Whether the rule also holds on paths that only throw, such as one that words an error. */
  boolean throwingPaths() default false;
}
