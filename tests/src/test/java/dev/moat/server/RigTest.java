package dev.moat.server;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test a service of its own to set up and start. */
abstract class RigTest {
  @TempDir Path directory;
  Rig rig;

  @BeforeEach
  void makeRig() {
    rig = new Rig(directory.resolve("data"));
  }

  @AfterEach
  void stopService() throws IOException {
    rig.close();
  }
}
