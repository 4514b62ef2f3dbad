package dev.moat.server;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.moat.server.store.Limits;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.util.List;
import org.apache.commons.io.file.PathUtils;
import org.junit.jupiter.api.Test;

/** A store that release 0.1.0 wrote. The jar that was uploaded is not kept with it. */
class ReleasedStoreTest extends RigTest {
  private static final int MANY = 1_000_000;

  @Test
  void itsJobIsServedAndNewOnesJoinIt() throws IOException {
    PathUtils.copyDirectory(Fixtures.RELEASED.resolve("files/service"), rig.data);
    // By default the job would expire.
    rig.limits = new Limits(MANY, MANY, MANY, MANY, MANY, MANY, MANY, MANY);
    Client client = rig.start();
    String id = client.get("/jobs").json().at("/items/0/id").asText();
    String job = "/jobs/" + id;
    assertEquals("shop.jar", client.await(job, "done").at("/files/0/name").asText());
    assertEquals(
        List.of("int[]"),
        client.all(job + "/sites?scope=frame").stream()
            .map(site -> site.get("type").asText())
            .toList());
    assertEquals(4, client.get(job + "/report.json").json().get("sites").size());

    client.analyse(Rig.form("A"));
    assertEquals(2, rig.restart().all("/jobs?state=done").size());
    assertEquals(List.of(), List.copyOf(rig.warnings));
  }
}
