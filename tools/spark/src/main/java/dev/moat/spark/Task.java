package dev.moat.spark;

import dev.moat.batch.Item;
import dev.moat.batch.Job;
import java.io.Serializable;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** A job on its way to an executor. */
record Task(String name, @Nullable String file, String stem) implements Serializable {
  static Task of(Job job) {
    Path file = job.item().file();
    return new Task(
        job.item().name(), file == null ? null : file.toAbsolutePath().toString(), job.stem());
  }

  Job job() {
    return new Job(new Item(name, file == null ? null : Path.of(file)), stem);
  }
}
