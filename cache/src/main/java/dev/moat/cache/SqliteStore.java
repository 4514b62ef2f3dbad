package dev.moat.cache;

import static java.util.Objects.requireNonNull;

import dev.moat.program.codec.Digest;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;

/**
 * A store in one SQLite file, with a cap on its size.
 *
 * <p>It uses a rollback journal, so a killed process leaves the last committed state, and the file
 * can be read in a directory that cannot be written. It does not wait for the disk: what a power
 * cut damages, the checksum of each bucket catches.
 */
public final class SqliteStore implements Store {
  public static final String FILE_NAME = "moat-cache.sqlite";

  /** "Moat" in ASCII. */
  private static final int APPLICATION_ID = 0x4D6F6174;

  private static final int FORMAT = 1;
  private static final int BUSY_MILLIS = 20_000;
  private static final int PRIMARY_CODE = 0xFF;
  private static final int EVICTION_BATCH = 16;

  /** Eviction goes this far below the cap, so that the next run need not evict again. */
  private static final double EVICT_TO = 0.9;

  /** Times of use are kept apart from the data, because SQLite rewrites a row as a whole. */
  private static final List<String> SCHEMA =
      List.of(
          "CREATE TABLE shelf (key INTEGER PRIMARY KEY, data BLOB NOT NULL)",
          "CREATE TABLE usage (key INTEGER PRIMARY KEY, used INTEGER NOT NULL)",
          "CREATE INDEX usage_by_time ON usage (used)",
          "PRAGMA application_id = " + APPLICATION_ID,
          "PRAGMA user_version = " + FORMAT);

  private final Path file;
  private final long maxBytes;
  private final Connection connection;
  private final @Nullable Object identity;
  private final Map<String, PreparedStatement> statements = new HashMap<>();

  /** The size of a store. */
  public record Usage(long bytes, long buckets) {}

  private interface Work {
    void run() throws SQLException, StoreException;
  }

  private SqliteStore(Path file, long maxBytes, Connection connection) {
    this.file = file;
    this.maxBytes = maxBytes;
    this.connection = connection;
    this.identity = identity(file);
  }

  /** What tells a file from a later one of its name, or null if there is no file. */
  private static @Nullable Object identity(Path file) {
    try {
      // Windows has no keys, but there an open database cannot be deleted.
      return Objects.requireNonNullElse(
          Files.readAttributes(file, BasicFileAttributes.class).fileKey(), file);
    } catch (IOException e) {
      return null;
    }
  }

  @Override
  public boolean isDeleted() {
    return identity == null || !identity.equals(identity(file));
  }

  /** Opens the store of a directory, making both if need be. */
  public static SqliteStore open(Path directory, long maxBytes) throws StoreException {
    Path file = directory.resolve(FILE_NAME);
    SqliteStore store;
    try {
      Files.createDirectories(directory);
      SQLiteConfig config = new SQLiteConfig();
      config.setBusyTimeout(BUSY_MILLIS);
      config.setGetGeneratedKeys(false);
      store =
          new SqliteStore(
              file,
              maxBytes,
              config.createConnection("jdbc:sqlite:" + file.toAbsolutePath().toUri()));
    } catch (IOException e) {
      throw new StoreException(file, "cannot be opened, because its directory cannot be made", e);
    } catch (SQLException | LinkageError e) {
      if (e.getCause() instanceof ClassNotFoundException) {
        throw new StoreException(file, "needs org.xerial:sqlite-jdbc", e);
      }
      throw new StoreException(file, "cannot be opened: " + e.getMessage(), e);
    }
    try {
      store.attempt(store::prepare);
    } catch (StoreException e) {
      store.close();
      throw e;
    }
    return store;
  }

  /** Deletes the store's files, and nothing else in the directory. */
  public static void delete(Path directory) throws StoreException {
    Path file = directory.resolve(FILE_NAME);
    try {
      if (isForeign(file)) {
        throw new StoreException(file, "was not written by Moat", null);
      }
      Files.deleteIfExists(directory.resolve(FILE_NAME + "-journal"));
      Files.deleteIfExists(file);
    } catch (IOException e) {
      throw new StoreException(file, "cannot be deleted", e);
    }
  }

  /** Whether a file is a directory, or a database whose header names another application. */
  private static boolean isForeign(Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      return Files.isDirectory(file);
    }
    int idOffset = 68;
    try (InputStream stream = Files.newInputStream(file)) {
      byte[] header = stream.readNBytes(idOffset + Integer.BYTES);
      return header.length == idOffset + Integer.BYTES
          && new String(header, StandardCharsets.ISO_8859_1).startsWith("SQLite format 3")
          && ByteBuffer.wrap(header).getInt(idOffset) != APPLICATION_ID;
    }
  }

  private void prepare() throws SQLException, StoreException {
    execute("PRAGMA synchronous = OFF");
    if (number("SELECT count(*) FROM sqlite_master") == 0) {
      // Another process may be doing the same, so the check is repeated under the lock.
      transaction(
          () -> {
            if (number("SELECT count(*) FROM sqlite_master") == 0) {
              for (String sql : SCHEMA) {
                execute(sql);
              }
            }
          });
    }
    if (number("PRAGMA application_id") != APPLICATION_ID) {
      throw new StoreException(file, "was not written by Moat", null);
    }
    if (number("PRAGMA user_version") != FORMAT) {
      throw new StoreException(file, "is from a newer version of Moat", null);
    }
    if (number("SELECT count(*) FROM sqlite_master WHERE name IN ('shelf', 'usage')") != 2) {
      throw new StoreException(file, discard(), null);
    }
  }

  @Override
  public synchronized byte @Nullable [] read(Digest key) throws StoreException {
    // SQLite finds a journal by name, and would roll back that of the file's successor.
    if (isDeleted()) {
      return null;
    }
    try {
      byte[] data = select(key);
      return data.length == 0 ? null : data;
    } catch (SQLException e) {
      throw failure(e);
    }
  }

  @Override
  public synchronized void write(
      Map<Digest, UnaryOperator<byte[]>> updates, Collection<Digest> used) throws StoreException {
    long now = System.currentTimeMillis();
    // In the order of their keys, rows fill pages well.
    List<Digest> keys = updates.keySet().stream().sorted().toList();
    attempt(
        () ->
            transaction(
                () -> {
                  for (Digest key : keys) {
                    byte[] data = requireNonNull(updates.get(key)).apply(select(key));
                    execute("INSERT OR REPLACE INTO shelf VALUES (?, ?)", key.high(), data);
                    execute("INSERT OR REPLACE INTO usage VALUES (?, ?)", key.high(), now);
                  }
                  for (Digest key : used) {
                    execute("UPDATE usage SET used = ? WHERE key = ?", now, key.high());
                  }
                  evict();
                }));
    attempt(
        () -> {
          if (bytes("page_count") > maxBytes && bytes("freelist_count") > 0) {
            execute("VACUUM");
          }
        });
  }

  /** Removes what was last used before some time and what exceeds the cap, and shrinks the file. */
  public synchronized void prune(Instant unusedSince) throws StoreException {
    attempt(
        () -> {
          transaction(
              () -> {
                remove("SELECT key FROM usage WHERE used <= ?", unusedSince.toEpochMilli());
                evict();
              });
          execute("VACUUM");
        });
  }

  public synchronized Usage usage() throws StoreException {
    try {
      return new Usage(bytes("page_count"), number("SELECT count(*) FROM usage"));
    } catch (SQLException e) {
      throw failure(e);
    }
  }

  private void evict() throws SQLException {
    if (bytes("page_count") - bytes("freelist_count") > maxBytes) {
      while (bytes("page_count") - bytes("freelist_count") > maxBytes * EVICT_TO
          && number("SELECT EXISTS (SELECT 1 FROM usage)") != 0) {
        remove("SELECT key FROM usage ORDER BY used, key LIMIT ?", EVICTION_BATCH);
      }
    }
  }

  private void remove(String keys, long parameter) throws SQLException {
    execute("DELETE FROM shelf WHERE key IN (" + keys + ")", parameter);
    execute("DELETE FROM usage WHERE key IN (" + keys + ")", parameter);
  }

  /** A row is found by half of the key. The checksum of its bucket covers the whole. */
  private byte[] select(Digest key) throws SQLException {
    try (ResultSet row =
        statement("SELECT data FROM shelf WHERE key = ?", key.high()).executeQuery()) {
      return Objects.requireNonNullElse(row.next() ? row.getBytes(1) : null, new byte[0]);
    }
  }

  private long bytes(String pages) throws SQLException {
    return number("PRAGMA " + pages) * number("PRAGMA page_size");
  }

  private long number(String query) throws SQLException {
    try (ResultSet row = statement(query).executeQuery()) {
      return row.next() ? row.getLong(1) : 0;
    }
  }

  private void execute(String sql, Object... parameters) throws SQLException {
    statement(sql, parameters).executeUpdate();
  }

  private PreparedStatement statement(String sql, Object... parameters) throws SQLException {
    PreparedStatement statement = statements.get(sql);
    if (statement == null) {
      statement = connection.prepareStatement(sql);
      statements.put(sql, statement);
    }
    for (int i = 0; i < parameters.length; i++) {
      statement.setObject(i + 1, parameters[i]);
    }
    return statement;
  }

  private void transaction(Work work) throws SQLException, StoreException {
    execute("BEGIN IMMEDIATE");
    try {
      work.run();
      execute("COMMIT");
    } catch (SQLException | RuntimeException e) {
      try {
        execute("ROLLBACK");
      } catch (SQLException alreadyRolledBack) {
        e.addSuppressed(alreadyRolledBack);
      }
      throw e;
    }
  }

  private void attempt(Work work) throws StoreException {
    try {
      work.run();
    } catch (SQLException e) {
      throw failure(e);
    }
  }

  private StoreException failure(SQLException cause) {
    // The driver finalises a statement that fails.
    statements.clear();
    String problem =
        switch (SQLiteErrorCode.getErrorCode(cause.getErrorCode() & PRIMARY_CODE)) {
          case SQLITE_CORRUPT, SQLITE_NOTADB -> discard();
          case SQLITE_READONLY -> "is read-only";
          case SQLITE_FULL -> "is on a full disk";
          case SQLITE_BUSY, SQLITE_LOCKED -> "is locked by another process";
          default -> "cannot be used: " + cause.getMessage();
        };
    return new StoreException(file, problem, cause);
  }

  /** Removes a damaged file, so that the next run starts a sound one. */
  private String discard() {
    close();
    try {
      delete(file.resolveSibling(""));
      return "was damaged and has been removed";
    } catch (StoreException e) {
      return "is damaged and could not be removed";
    }
  }

  @Override
  public synchronized void close() {
    try {
      connection.close();
    } catch (SQLException ignored) {
      // Every transaction has ended by now, so nothing can be lost.
    }
  }
}
