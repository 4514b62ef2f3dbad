package dev.moat.tests.lsp;

import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** Unlike the JDK's pipes, it survives the end or interruption of a thread that wrote to it. */
final class Pipe extends OutputStream {
  private final BlockingQueue<Integer> bytes = new LinkedBlockingQueue<>();

  @Override
  public void write(int next) {
    bytes.add(next & 0xff);
  }

  @Override
  public void close() {
    bytes.add(-1);
  }

  @SuppressWarnings("InputStreamSlowMultibyteRead")
  InputStream source() {
    return new InputStream() {
      @Override
      public int read() throws InterruptedIOException {
        try {
          return bytes.take();
        } catch (InterruptedException e) {
          throw new InterruptedIOException();
        }
      }
    };
  }
}
