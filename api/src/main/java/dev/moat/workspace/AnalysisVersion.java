package dev.moat.workspace;

import com.google.common.base.Suppliers;
import dev.moat.bytecode.Jumps;
import dev.moat.cache.EntryCache;
import dev.moat.callgraph.MethodContext;
import dev.moat.effects.EffectAnalysis;
import dev.moat.ipo.Engine;
import dev.moat.local.Refiner;
import dev.moat.ownership.ResultOwner;
import dev.moat.program.Program;
import dev.moat.program.codec.Digest;
import dev.moat.program.codec.Encoder;
import dev.moat.summaries.Summary;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.CodeSource;
import java.util.List;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.Stream;
import java.util.zip.ZipFile;
import org.objectweb.asm.ClassReader;
import sootup.java.bytecode.frontend.conversion.AsmMethodSource;

/**
 * Identifies the rules of the analysis by the code that implements them, so that results of one
 * build are never taken for those of another and nobody has to remember to raise a number.
 */
public final class AnalysisVersion {
  private static final List<Class<?>> ONE_PER_MODULE =
      List.of(
          Jumps.class,
          Program.class,
          MethodContext.class,
          Summary.class,
          EntryCache.class,
          Engine.class,
          Refiner.class,
          ResultOwner.class,
          EffectAnalysis.class,
          AnalysisVersion.class,
          AsmMethodSource.class,
          ClassReader.class);
  private static final Supplier<Digest> DIGEST = Suppliers.memoize(AnalysisVersion::compute);

  private AnalysisVersion() {}

  public static Digest digest() {
    return DIGEST.get();
  }

  private static Digest compute() {
    Encoder out = new Encoder();
    for (Class<?> type : ONE_PER_MODULE) {
      try {
        CodeSource source = type.getProtectionDomain().getCodeSource();
        describe(Path.of(source.getLocation().toURI()), out);
      } catch (IOException | URISyntaxException | RuntimeException notAFile) {
        // A nested jar has no path, but it does have a manifest.
        String version = type.getPackage().getImplementationVersion();
        out.string(
            version != null || !type.getName().startsWith("dev.moat.")
                ? version
                : UUID.randomUUID().toString());
      }
    }
    return out.toDigest();
  }

  private static void describe(Path location, Encoder out) throws IOException {
    if (Files.isDirectory(location)) {
      try (Stream<Path> files = Files.walk(location)) {
        for (Path file : files.filter(Files::isRegularFile).sorted().toList()) {
          out.digest(Digest.of(Files.readAllBytes(file)));
        }
      }
      return;
    }
    try (ZipFile jar = new ZipFile(location.toFile())) {
      jar.stream()
          .filter(entry -> !entry.getName().startsWith("META-INF/"))
          .forEach(entry -> out.number(entry.getCrc()).number(entry.getSize()));
    }
  }
}
