package dev.moat.program.classfile;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import dev.moat.program.input.ClassEntry;
import dev.moat.program.symbol.MethodRef;
import java.util.Map;

/**
 * The parsed methods of the classes that one program used lately. Parsed code is ten times the size
 * of its bytes, so not all can be kept. Thread-safe.
 */
public final class ParsedCode {
  private static final long MAX_CLASS_BYTES = 6 << 20;

  private final Cache<ClassEntry, Map<MethodRef, Code>> recent =
      CacheBuilder.newBuilder()
          .concurrencyLevel(1)
          .weakKeys()
          .maximumWeight(MAX_CLASS_BYTES)
          .weigher(
              (ClassEntry entry, Map<MethodRef, Code> code) ->
                  (int) Math.min(MAX_CLASS_BYTES, entry.bytes().length))
          .build();

  final ClassProbes probes;

  public ParsedCode(ClassProbes probes) {
    this.probes = probes;
  }

  /** The code of a class, which runs an action whenever it is asked for an offset or a line. */
  Map<MethodRef, Code> of(ClassEntry entry, Runnable onPosition) {
    Map<MethodRef, Code> code = recent.getIfPresent(entry);
    if (code == null) {
      code = Code.readAll(entry.bytes(), onPosition);
      recent.put(entry, code);
    }
    return code;
  }
}
