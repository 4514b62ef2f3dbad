package dev.moat.api;

/** Something that may be done to an object. One that unseen code can reach may get them all. */
public enum Effect {
  /** A field or element is written, other than by its own constructor. */
  MUTATED,
  /** Its monitor is used. */
  LOCKED,
  /** Its address matters: an identity hash, a monitor, or a comparison that cannot be folded. */
  IDENTITY
}
