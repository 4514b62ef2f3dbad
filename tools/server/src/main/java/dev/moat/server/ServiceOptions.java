package dev.moat.server;

import dev.moat.api.World;
import dev.moat.server.http.AccessToken;
import dev.moat.server.job.BuilderFactory;
import dev.moat.server.job.CacheMeter;
import dev.moat.server.store.Limits;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What the operator of a service decides.
 *
 * @param host the address or name to listen on
 * @param port 0 for any that is free
 * @param allowedHosts further names that the {@code Host} header may have
 * @param token required unless the host is a loopback address
 * @param data where jobs are kept
 * @param cache the cache that the builders share, or null if they have none
 * @param world that of a job which names none
 * @param warnings told from any thread, a line at a time
 */
public record ServiceOptions(
    String host,
    int port,
    List<String> allowedHosts,
    @Nullable AccessToken token,
    Path data,
    CacheMeter.@Nullable OpenCache cache,
    BuilderFactory builders,
    World world,
    Limits limits,
    Consumer<String> warnings) {}
