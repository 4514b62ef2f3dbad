package dev.moat.annotations;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * On a parameter: the method leaves no new reference to the argument behind. On a method or
 * constructor: no object that its body allocates outlives the call. It binds overrides too.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target({ElementType.PARAMETER, ElementType.METHOD, ElementType.CONSTRUCTOR})
public @interface NoEscape {
  /** Whether the rule also holds on paths that only throw, such as one that words an error. */
  boolean throwingPaths() default false;
}
