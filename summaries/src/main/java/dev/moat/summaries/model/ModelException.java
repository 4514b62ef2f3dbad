package dev.moat.summaries.model;

/** A model is malformed. The message names its source and line. */
public final class ModelException extends RuntimeException {
  private static final long serialVersionUID = 1;

  ModelException(Model.Line line, String cause) {
    super(line.source() + ":" + line.number() + ": " + cause);
  }
}
