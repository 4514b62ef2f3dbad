package dev.moat.program.classfile;

/** Some bytes are not a class file that Moat can read. The message says why. */
public final class MalformedClassException extends Exception {
  private static final long serialVersionUID = 1;

  MalformedClassException(String message) {
    super(message);
  }
}
