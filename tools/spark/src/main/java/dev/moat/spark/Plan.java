package dev.moat.spark;

import java.io.Serializable;

/**
 * What all tasks have in common. It is broadcast, so each executor gets it once.
 *
 * @param shipment the name of the {@link Shipment}
 * @param attempts how often Spark tries a task before it ends the whole job
 */
record Plan(Options options, HadoopOutput output, String shipment, int attempts)
    implements Serializable {
  static final int DEFAULT_ATTEMPTS = 4;
}
