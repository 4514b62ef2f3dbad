package dev.moat.verifier.format;

import java.util.List;

/** What a conditional verdict rests on: only some classes come to a field, or to a call. */
public sealed interface ClassCondition {
  /** Binary names. */
  List<String> classes();

  /** The field or call in words. */
  String subject();

  /** A field holds only null or these classes. */
  record InField(String className, String name, List<String> classes) implements ClassCondition {
    @Override
    public String subject() {
      return "field " + className + "#" + name;
    }
  }

  /** The receiver of a call is of one of these classes. */
  record AtCall(Place call, List<String> classes) implements ClassCondition {
    @Override
    public String subject() {
      return "receiver at " + call;
    }
  }
}
