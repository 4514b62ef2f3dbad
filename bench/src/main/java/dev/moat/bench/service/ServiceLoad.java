package dev.moat.bench.service;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;

/**
 * With 32 clients: the heap of a service after each round of whole sessions, then the cost of warm
 * queries against that of the health route.
 *
 * <p>Arguments: the URI and process id of the service, the number of rounds, and the corpus.
 */
public final class ServiceLoad {
  private static final int CLIENTS = 32;
  private static final int TURNS = 7;
  private static final Duration TURN = Duration.ofMillis(300);
  private static final double MEGABYTE = 1 << 20;
  private static final String GSON = "gson-2.11.0.jar";
  private static final List<String> SESSION =
      List.of(
          "/sites?scope=global",
          "/sites?start=100&limit=1000",
          "/captures",
          "/methods?start=200",
          "/sites/traces?scope=global",
          "/methods/traces");

  private interface Work {
    int run(int client) throws IOException;
  }

  private final ExecutorService threads = Executors.newFixedThreadPool(CLIENTS);
  private final Map<String, byte[]> firstAnswers = new ConcurrentHashMap<>();
  private final ServiceClient service;
  private final String processId;
  private final Path corpus;

  private ServiceLoad(ServiceClient service, String processId, Path corpus) {
    this.service = service;
    this.processId = processId;
    this.corpus = corpus;
  }

  public static void main(String[] arguments) throws Exception {
    System.setProperty("http.maxConnections", Integer.toString(CLIENTS));
    ServiceLoad load =
        new ServiceLoad(
            new ServiceClient(URI.create(arguments[0])), arguments[1], Path.of(arguments[3]));
    try {
      load.heap(Integer.parseInt(arguments[2]));
      load.queries();
    } finally {
      load.threads.shutdownNow();
    }
  }

  private void heap(int rounds) throws Exception {
    System.out.println("round  jobs so far  heap after GC");
    int jobs = 0;
    for (int round = 1; round <= rounds; round++) {
      String fresh = "round-" + round + ".jar";
      // One upload of each round has a new name, so it is a new program for every cache.
      jobs += together(client -> session(client == 0 ? fresh : GSON));
      System.out.printf(Locale.ROOT, "%5d  %11d  %10.1f MB%n", round, jobs, liveBytes() / MEGABYTE);
    }
  }

  private int session(String name) throws IOException {
    String job = service.analyse(name, Files.readAllBytes(corpus.resolve(GSON)));
    for (String query : SESSION) {
      byte[] answer = service.get(job + query);
      if (!Arrays.equals(answer, firstAnswers.computeIfAbsent(query, key -> answer))) {
        throw new IOException("two clients got different answers to " + query);
      }
    }
    service.get(job + "/report.json");
    service.delete(job);
    return 1;
  }

  private long liveBytes() throws IOException, InterruptedException {
    Path jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd");
    Process collection =
        new ProcessBuilder(jcmd.toString(), processId, "GC.run")
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .start();
    if (collection.waitFor() != 0) {
      throw new IOException("jcmd cannot reach process " + processId);
    }
    return Long.parseLong(ServiceClient.field(service.get("/health"), "usedBytes"));
  }

  private void queries() throws Exception {
    String job = service.analyse(GSON, Files.readAllBytes(corpus.resolve(GSON)));
    Map<String, String> targets = new LinkedHashMap<>();
    targets.put("health", "/health");
    targets.put("summaries of a name", job + "/methods?class=com.google.gson.Gson&method=toJson");
    targets.put("sites of a class", job + "/sites?class=com.google.gson.Gson");
    targets.put("100 filtered sites", job + "/sites?scope=global&kind=object");
    targets.put("20 sites with traces", job + "/sites/traces?scope=global");
    List<String> names = List.copyOf(targets.keySet());
    List<String> paths = List.copyOf(targets.values());

    // The routes take turns, so that a busy machine slows all. The first turn warms up.
    double[][] micros = new double[paths.size()][TURNS];
    for (int turn = -1; turn < TURNS; turn++) {
      for (int route = 0; route < paths.size(); route++) {
        micros[route][Math.max(0, turn)] = microsEach(paths.get(route));
      }
    }
    System.out.printf("%nquery                    bytes  us each  against health%n");
    for (int route = 0; route < paths.size(); route++) {
      double[] own = micros[route];
      double[] ratios =
          IntStream.range(0, TURNS).mapToDouble(i -> own[i] / micros[0][i]).sorted().toArray();
      System.out.printf(
          Locale.ROOT,
          "%-22s %7d  %7.0f  %.2f (from %.2f to %.2f)%n",
          names.get(route),
          service.get(paths.get(route)).length,
          Arrays.stream(own).sorted().toArray()[TURNS / 2],
          ratios[TURNS / 2],
          ratios[0],
          ratios[TURNS - 1]);
    }
  }

  /** The wall time of a turn, divided by the requests that all clients completed in it. */
  private double microsEach(String target) throws InterruptedException, ExecutionException {
    long start = System.nanoTime();
    int requests =
        together(
            client -> {
              int count = 0;
              do {
                service.get(target);
                count++;
              } while (System.nanoTime() - start < TURN.toNanos());
              return count;
            });
    return (System.nanoTime() - start) / 1e3 / requests;
  }

  private int together(Work work) throws InterruptedException, ExecutionException {
    List<Callable<Integer>> clients = new ArrayList<>();
    IntStream.range(0, CLIENTS).forEach(client -> clients.add(() -> work.run(client)));
    int sum = 0;
    for (Future<Integer> result : threads.invokeAll(clients)) {
      sum += result.get();
    }
    return sum;
  }
}
