package dev.moat.bench.verify;

import dev.moat.api.MoatBuilder;
import dev.moat.api.World;
import dev.moat.bench.generate.ReflectiveWrites;
import dev.moat.bench.generate.Suite;

/** How programs are generated, and what Moat is told of them. All that it is told is true. */
public enum Scenario {
  OPEN(ReflectiveWrites.NONE, World.OPEN, false, false),
  FROM_MAIN(ReflectiveWrites.NONE, World.CLOSED, true, false),
  TRUSTED(ReflectiveWrites.NONE, World.OPEN, false, true),
  CLOSED(ReflectiveWrites.NONE, World.CLOSED, false, false),
  NAMED_WRITES(ReflectiveWrites.NAMED, World.OPEN, false, false),
  NAMED_WRITES_TRUSTED(ReflectiveWrites.NAMED, World.CLOSED, true, true),
  BLIND_WRITES(ReflectiveWrites.BLIND, World.OPEN, false, false),
  BLIND_WRITES_FROM_MAIN(ReflectiveWrites.BLIND, World.CLOSED, true, false);

  private final ReflectiveWrites writes;
  private final World world;
  private final boolean fromMain;
  private final boolean trustsFields;

  Scenario(ReflectiveWrites writes, World world, boolean fromMain, boolean trustsFields) {
    this.writes = writes;
    this.world = world;
    this.fromMain = fromMain;
    this.trustsFields = trustsFields;
  }

  public Suite suite(long firstSeed, int count) {
    return Suite.of(firstSeed, count, writes);
  }

  /** All the code is seen, so only a write that shows no sign may break a condition. */
  boolean keepsConditions() {
    return writes != ReflectiveWrites.BLIND;
  }

  MoatBuilder declare(MoatBuilder builder) {
    builder.world(world).trustFields(trustsFields);
    return fromMain ? builder.entry(Suite.MAIN) : builder;
  }
}
