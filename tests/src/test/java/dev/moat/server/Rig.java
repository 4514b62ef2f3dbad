package dev.moat.server;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.moat.api.Moat;
import dev.moat.api.MoatBuilder;
import dev.moat.api.World;
import dev.moat.server.http.AccessToken;
import dev.moat.server.job.CacheMeter;
import dev.moat.server.store.Limits;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.function.UnaryOperator;
import org.objectweb.asm.Opcodes;

/**
 * A service in this process, on a free loopback port. The analysis of a class called {@code Slow}
 * waits to be released, and that of {@code Faulty} or {@code Greedy} fails.
 */
final class Rig implements AutoCloseable {
  final Path data;
  final Queue<String> warnings = new ConcurrentLinkedQueue<>();
  final Queue<String> analysed = new ConcurrentLinkedQueue<>();
  Limits limits = Limits.standard();
  CacheMeter.OpenCache cache;
  AccessToken token;
  UnaryOperator<MoatBuilder> options = builder -> builder;
  Service service;

  private final Semaphore stalled = new Semaphore(0);
  private final CountDownLatch released = new CountDownLatch(1);

  Rig(Path data) {
    this.data = data;
  }

  /** A class whose method keeps its parameter and a new object in a static field. */
  static byte[] keeper(String name) {
    return Fixtures.assemble(
        name,
        "java/lang/Object",
        code -> {
          code.visitVarInsn(Opcodes.ALOAD, 0);
          code.visitFieldInsn(Opcodes.PUTSTATIC, name, "kept", "Ljava/lang/Object;");
          Fixtures.newObject(code, "java/lang/Object");
          code.visitFieldInsn(Opcodes.PUTSTATIC, name, "kept", "Ljava/lang/Object;");
          code.visitInsn(Opcodes.RETURN);
        });
  }

  static byte[] jar(String className) throws IOException {
    return Fixtures.zip(Map.of(className + ".class", keeper(className)));
  }

  static Form form(String className) throws IOException {
    return Form.input("app.jar", jar(className));
  }

  Client start() {
    service =
        Service.start(
            new ServiceOptions(
                "127.0.0.1",
                0,
                List.of("Moat.Test"),
                token,
                data,
                cache,
                this::builder,
                World.OPEN,
                limits,
                warnings::add));
    return new Client(service.uri());
  }

  Client restart() throws IOException {
    service.close();
    return start();
  }

  void awaitStall() {
    stalled.acquireUninterruptibly();
  }

  void release() {
    released.countDown();
  }

  private MoatBuilder builder(List<Path> classPath, Runnable checkpoint) {
    MoatBuilder builder = Moat.builder().noCache().threads(1);
    classPath.forEach(builder::classPath);
    return options.apply(
        builder.onAnalysis(
            (method, reason) -> {
              analysing(method.className());
              checkpoint.run();
            }));
  }

  private void analysing(String className) {
    analysed.add(className);
    switch (className) {
      case "Slow" -> {
        stalled.release();
        Uninterruptibles.awaitUninterruptibly(released);
      }
      case "Faulty" -> throw new AssertionError("at " + data);
      case "Greedy" -> throw new OutOfMemoryError("Java heap space");
      default -> {}
    }
  }

  @Override
  public void close() throws IOException {
    release();
    if (service != null) {
      service.close();
    }
  }
}
