package dev.moat.server.store;

import com.google.common.hash.Hashing;
import com.google.common.io.MoreFiles;
import dev.moat.report.files.TextFile;
import dev.moat.report.files.UserError;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * The directory of a service.
 *
 * <pre>
 * format               its version
 * lock                 held by the service that uses it
 * uploads/DIGEST/      the files of all jobs with that upload
 * jobs/ID/job.json     a {@link JobRecord}, beside report.json and report.html
 * scratch/             emptied at each start
 * </pre>
 *
 * Everything is made in {@code scratch} and arrives by one rename, before the record that names it.
 * It leaves by one rename too. So a kill leaves each job as it was before a step, or after.
 */
public final class JobStore implements AutoCloseable {
  static final String FORMAT = "moat service 1";
  private static final String RECORD = "job.json";

  private final Path root;
  private FileChannel lock;

  private JobStore(Path root, FileChannel lock) {
    this.root = root;
    this.lock = lock;
  }

  /**
   * Takes a directory for this service alone, making it if need be.
   *
   * @throws UserError if another service has it, or it holds something else
   */
  public static JobStore open(Path directory) throws IOException {
    Path root = Files.createDirectories(directory).toRealPath();
    Path format = root.resolve("format");
    Path lock = root.resolve("lock");
    if (!Files.exists(format)) {
      if (!MoreFiles.listFiles(root).isEmpty()) {
        throw new UserError(directory + ": is not empty, and is not the directory of a service");
      }
      Files.writeString(format, FORMAT + "\n");
    } else if (!TextFile.read(format).strip().equals(FORMAT)) {
      throw new UserError(format + ": is not '" + FORMAT + "'; another version of Moat wrote it");
    }
    JobStore store =
        new JobStore(
            root, FileChannel.open(lock, StandardOpenOption.CREATE, StandardOpenOption.WRITE));
    try {
      if (!store.tryLock()) {
        throw new UserError(directory + ": another service is using it; choose one with --data");
      }
      new Scratch(root.resolve("scratch")).close();
      for (String name : List.of("scratch", "uploads", "jobs")) {
        Files.createDirectories(root.resolve(name));
      }
      return store;
    } catch (IOException | RuntimeException e) {
      store.close();
      throw e;
    }
  }

  /** By default the store lies in the cache directory, which users feel free to delete. */
  private synchronized void reopenIfDeleted() throws IOException {
    if (lock.isOpen() && !Files.exists(root.resolve("format"))) {
      FileChannel stale = lock;
      try {
        lock = open(root).lock;
      } catch (UserError e) {
        throw new IOException(e.getMessage(), e);
      }
      stale.close();
    }
  }

  private boolean tryLock() throws IOException {
    try {
      return lock.tryLock() != null;
    } catch (OverlappingFileLockException heldInThisProcess) {
      return false;
    }
  }

  /** Reads every job, oldest first, and drops the uploads that none needs. */
  public List<JobRecord> load(Log log) throws IOException {
    List<JobRecord> records = new ArrayList<>();
    Set<Path> unused = new HashSet<>(MoreFiles.listFiles(root.resolve("uploads")));
    for (Path directory : MoreFiles.listFiles(root.resolve("jobs"))) {
      Path file = directory.resolve(RECORD);
      try {
        JobRecord record = Json.read(Files.readAllBytes(file), JobRecord.class);
        if (!directory.equals(directory(record))) {
          throw new IOException("it belongs to another job");
        }
        unused.remove(directory(record.upload()));
        records.add(record);
      } catch (IOException | RuntimeException damaged) {
        log.warn(file + ": cannot be read, so the job is left out; its files stay");
        // Any of them may be this job's.
        unused.clear();
      }
    }
    for (Path upload : unused) {
      discard(upload);
    }
    records.sort(Comparator.comparingLong(JobRecord::number));
    return records;
  }

  /** A new directory, which only this user can read. */
  public Scratch scratch() throws IOException {
    reopenIfDeleted();
    return new Scratch(Files.createTempDirectory(root.resolve("scratch"), ""));
  }

  /** Stores a new job, whose uploaded files lie in a scratch directory. */
  public void add(JobRecord job, Scratch files) throws IOException {
    Path target = Files.createDirectories(directory(job.upload()));
    // Files that are already there are replaced: they are the same, unless they are damaged.
    for (int index = 0; index < job.upload().parts().size(); index++) {
      Path file = job.upload().file(target, index);
      Path fresh = job.upload().file(files.directory(), index);
      if (!Files.exists(file) || Files.mismatch(file, fresh) >= 0) {
        place(fresh, file);
      }
    }
    try (Scratch scratch = scratch()) {
      force(Files.write(scratch.file(RECORD), Json.write(job)));
      Files.move(scratch.directory(), directory(job), StandardCopyOption.ATOMIC_MOVE);
    }
  }

  public void save(JobRecord job) throws IOException {
    try (Scratch scratch = scratch()) {
      place(Files.write(scratch.file(RECORD), Json.write(job)), directory(job).resolve(RECORD));
    }
  }

  /** Moves a finished file out of a scratch directory. */
  public void place(Path finished, Path target) throws IOException {
    force(finished);
    Files.move(finished, target, StandardCopyOption.ATOMIC_MOVE);
  }

  public void delete(JobRecord job) throws IOException {
    discard(directory(job));
  }

  public void delete(Upload upload) throws IOException {
    discard(directory(upload));
  }

  public Path directory(Upload upload) {
    return root.resolve("uploads").resolve(upload.digest());
  }

  private Path directory(JobRecord job) {
    return root.resolve("jobs").resolve(job.id());
  }

  public Path json(JobRecord job) {
    return directory(job).resolve("report.json");
  }

  public Path html(JobRecord job) {
    return directory(job).resolve("report.html");
  }

  /** The JSON report of a job that is done, once it is known to be as it was written. */
  public Path checkedJson(JobRecord job) throws IOException {
    long expected = job.requireResult().checksum();
    if (checksum(json(job)) != expected) {
      throw new RefusedRequest(
          RefusedRequest.Reason.STORE_FAILED, "the stored report is damaged; upload the job again");
    }
    return json(job);
  }

  public long reportBytes(JobRecord job) {
    return json(job).toFile().length() + html(job).toFile().length();
  }

  public static long checksum(Path file) throws IOException {
    return MoreFiles.asByteSource(file).hash(Hashing.crc32()).padToLong();
  }

  private void discard(Path directory) throws IOException {
    if (Files.exists(directory)) {
      try (Scratch scratch = scratch()) {
        Files.move(directory, scratch.file("gone"), StandardCopyOption.ATOMIC_MOVE);
      }
    }
  }

  private static void force(Path file) throws IOException {
    try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
      channel.force(false);
    }
  }

  @Override
  public synchronized void close() throws IOException {
    lock.close();
  }
}
