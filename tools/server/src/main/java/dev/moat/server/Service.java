package dev.moat.server;

import com.google.common.base.Throwables;
import com.google.common.net.InetAddresses;
import dev.moat.report.files.UserError;
import dev.moat.server.http.Api;
import dev.moat.server.http.Guard;
import dev.moat.server.job.CacheMeter;
import dev.moat.server.job.Jobs;
import dev.moat.server.job.Worker;
import dev.moat.server.query.Results;
import dev.moat.server.store.JobStore;
import dev.moat.server.store.Log;
import dev.moat.server.upload.UploadForm;
import io.javalin.Javalin;
import io.javalin.util.JavalinException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.List;

/** A running service. */
public final class Service implements AutoCloseable {
  private final InetAddress address;
  private final JobStore store;
  private final Worker worker;
  private final Javalin server;

  private Service(ServiceOptions options, InetAddress address, JobStore store) throws IOException {
    this.address = address;
    this.store = store;
    Log log = new Log(options.warnings());
    Jobs jobs = new Jobs(store, options.limits(), log);
    Results results = new Results(jobs, store, options.builders());
    CacheMeter meter = new CacheMeter(options.cache());
    List<String> names = new ArrayList<>(options.allowedHosts());
    names.add(options.host());
    Guard guard = new Guard(address.isLoopbackAddress(), names, options.token());
    UploadForm form = new UploadForm(options.limits(), options.world());
    worker =
        new Worker(jobs, store, options.builders(), meter, results::clear, options.limits(), log);
    server = new Api(guard, form, jobs, results, meter, options.limits(), log).create();
    try {
      server.start(address.getHostAddress(), options.port());
    } catch (JavalinException e) {
      String place = options.host() + " port " + options.port();
      throw new UserError(
          "cannot listen on " + place + ": " + Throwables.getRootCause(e).getMessage());
    }
    worker.start();
  }

  /**
   * Listens, and takes up the jobs that the directory holds.
   *
   * @throws UserError if the address or the directory cannot be used
   */
  public static Service start(ServiceOptions options) {
    InetAddress address = resolve(options.host());
    if (!address.isLoopbackAddress() && options.token() == null) {
      throw new UserError(
          options.host()
              + " is not a loopback address, so it needs a token: give --token-file or set"
              + " MOAT_TOKEN");
    }
    // A wrong JDK, model or class path is the operator's to hear of, not each client's.
    options.builders().startingWith(List.of(), () -> {}).open().close();
    try {
      JobStore store = JobStore.open(options.data());
      try {
        return new Service(options, address, store);
      } catch (IOException | RuntimeException e) {
        store.close();
        throw e;
      }
    } catch (IOException e) {
      throw new UserError(options.data(), e);
    }
  }

  /** A name with several addresses gets the first, which is then both checked and bound. */
  private static InetAddress resolve(String host) {
    try {
      return InetAddress.getAllByName(host)[0];
    } catch (UnknownHostException e) {
      throw new UserError("cannot listen on " + host + ": no such host");
    }
  }

  /** Where it listens. */
  public URI uri() {
    return URI.create("http://" + InetAddresses.toUriString(address) + ":" + server.port());
  }

  Javalin server() {
    return server;
  }

  /** Stops. Jobs that have not finished wait in the directory for the next service. */
  @Override
  public void close() throws IOException {
    try (store) {
      worker.close();
      server.stop();
    }
  }
}
