package dev.moat.server.job;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import dev.moat.server.store.JobRecord;
import dev.moat.server.store.Upload;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;

/** What the jobs take on disk. An upload that several share counts once. */
final class Footprint {
  private final Multiset<String> uploads = HashMultiset.create();
  private final Map<String, Long> reports = new HashMap<>();
  private final AtomicLong bytes = new AtomicLong();

  /** The only method that may be called without the lock of {@link Jobs}. */
  long bytes() {
    return bytes.get();
  }

  long bytesWith(Upload upload) {
    return bytes() + (holds(upload) ? 0 : upload.bytes());
  }

  boolean holds(Upload upload) {
    return uploads.contains(upload.digest());
  }

  /** Counts a new job, or the new size of a known one's reports. */
  void put(JobRecord job, long reportBytes) {
    Long before = reports.put(job.id(), reportBytes);
    bytes.addAndGet(before == null ? reportBytes : reportBytes - before);
    if (before == null && uploads.add(job.upload().digest(), 1) == 0) {
      bytes.addAndGet(job.upload().bytes());
    }
  }

  void remove(JobRecord job) {
    Long reportBytes = reports.remove(job.id());
    if (reportBytes != null) {
      uploads.remove(job.upload().digest());
      bytes.addAndGet(-reportBytes - (holds(job.upload()) ? 0 : job.upload().bytes()));
    }
  }
}
