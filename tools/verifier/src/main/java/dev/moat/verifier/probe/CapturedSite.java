package dev.moat.verifier.probe;

import dev.moat.verifier.format.Place;
import java.util.concurrent.atomic.AtomicInteger;

/** An instruction whose objects some call captures. */
public final class CapturedSite {
  public final int number;
  public final Place place;

  /** How many watched calls are waiting for its objects, on all threads. */
  public final AtomicInteger awaited = new AtomicInteger();

  CapturedSite(int number, Place place) {
    this.number = number;
    this.place = place;
  }
}
