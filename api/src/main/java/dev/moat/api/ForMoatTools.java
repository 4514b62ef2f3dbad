package dev.moat.api;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a call that is public because one of Moat's own tools needs it, and the types that only
 * such calls give. It is shaped for that tool, and a client is unlikely to want it. It stays as
 * compatible as the rest of the API.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target({ElementType.METHOD, ElementType.TYPE})
public @interface ForMoatTools {}
