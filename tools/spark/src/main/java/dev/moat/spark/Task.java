package dev.moat.spark;

import dev.moat.batch.BatchJob;
import dev.moat.batch.Item;
import java.io.Serializable;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** A job on its way to an executor. */
record Task(String name, @Nullable String file, String stem) implements Serializable {
  static Task of(BatchJob job) {
    Path file = job.item().file();
    return new Task(
        job.item().name(), file == null ? null : file.toAbsolutePath().toString(), job.stem());
  }

  BatchJob job() {
    return new BatchJob(new Item(name, file == null ? null : Path.of(file)), stem);
  }
}
