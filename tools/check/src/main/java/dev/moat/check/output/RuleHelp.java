package dev.moat.check.output;

import dev.moat.check.Violation;

/** What a code-scanning page says of a rule, and of how to mend a finding. */
record RuleHelp(String description, String remedy) {
  private static final String DOUBT =
      " If a call may run unknown code, give the whole class path, make the class or the field"
          + " final, or check an application in a closed world.";

  static RuleHelp of(Violation.Kind kind) {
    return switch (kind) {
      case NO_ESCAPE ->
          new RuleHelp(
              "@NoEscape, or a no-escape rule, says that a parameter or each object that a method"
                  + " makes is not stored, returned or given to unknown code.",
              "Follow the trace to the step that lets the object out, and copy the data instead."
                  + DOUBT);
      case NO_ALLOCATION ->
          new RuleHelp(
              "@NoAllocation, or a no-allocation rule, says that neither a method nor anything that"
                  + " it calls takes memory from the heap. Boxes, capturing lambdas and"
                  + " concatenations count. Paths that only throw are exempt by default.",
              "Follow the trace to the allocation. Reuse an object, move a cold path into a"
                  + " method with @IgnoreAllocation, or excuse growth and first use with steadyState."
                  + DOUBT);
      case CONFINED ->
          new RuleHelp(
              "@Confined, or a confined rule, says that no other thread can reach a parameter or"
                  + " the objects of a type.",
              "Follow the trace to the step that shares the object, and share a copy instead."
                  + DOUBT);
      case USE_AFTER_MOVE ->
          new RuleHelp(
              "@TakesOwnership, or a takes-ownership rule, says that a caller does not use an"
                  + " argument after the call.",
              "Move the use before the call, or pass a copy.");
      case PINNED ->
          new RuleHelp(
              "The baseline pins how far the objects of each method escape, and one of them now"
                  + " escapes further.",
              "Follow the trace to the new way out. If it is meant, update the baseline.");
      case HOT_ALLOCATION ->
          new RuleHelp(
              "A profile shows that the method allocates or runs a great deal, and the baseline"
                  + " does not list this allocation in it.",
              "Run moat explain with the profile for advice. If it is meant, update the baseline.");
      case UNREADABLE ->
          new RuleHelp(
              "A class file of the inputs is damaged or too new. It may carry rules, so it cannot"
                  + " be passed over.",
              "Build the class again, or take it out of the inputs.");
    };
  }
}
