/**
 * Runs a batch on Apache Spark. The driver is {@link dev.moat.spark.SparkDriver}; each task is one
 * job of {@link dev.moat.batch.Batch}.
 */
@NullMarked
package dev.moat.spark;

import org.jspecify.annotations.NullMarked;
