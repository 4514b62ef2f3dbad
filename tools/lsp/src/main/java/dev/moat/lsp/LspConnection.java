package dev.moat.lsp;

import dev.moat.lsp.project.ProjectSettings;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import org.eclipse.lsp4j.jsonrpc.Launcher;
import org.eclipse.lsp4j.launch.LSPLauncher;
import org.eclipse.lsp4j.services.LanguageClient;

/** Speaks the Language Server Protocol with one client. */
public final class LspConnection {
  private LspConnection() {}

  /**
   * Serves until the client sends {@code exit} or the input ends.
   *
   * @param settings those of the command line, which the client may add to
   * @return the exit status: 0 if the client sent {@code shutdown} first, and else 1
   */
  public static int serve(ProjectSettings settings, InputStream in, OutputStream out) {
    Server server = new Server(settings);
    ExecutorService reader = Threads.pool("read", 1);
    Launcher<LanguageClient> launcher =
        new LSPLauncher.Builder<LanguageClient>()
            .setLocalService(server)
            .setRemoteInterface(LanguageClient.class)
            .setInput(in)
            .setOutput(out)
            .setExecutorService(reader)
            .wrapMessages(Refusals::plainly)
            .setExceptionHandler(Refusals::of)
            .create();
    server.connect(launcher.getRemoteProxy());
    Future<Void> unused = launcher.startListening();
    // The one thread gets to this when the input has ended.
    reader.execute(server::exit);
    try {
      return server.status().join();
    } finally {
      reader.shutdown();
    }
  }
}
