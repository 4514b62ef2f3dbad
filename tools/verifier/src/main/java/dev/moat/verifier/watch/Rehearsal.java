package dev.moat.verifier.watch;

import dev.moat.verifier.format.Claim;
import dev.moat.verifier.format.ClassCondition;
import dev.moat.verifier.format.Place;
import dev.moat.verifier.format.ReportClaims;
import dev.moat.verifier.heap.Heap;
import dev.moat.verifier.heap.OtherThreads;
import dev.moat.verifier.probe.Probes;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Runs every hook once, on a made-up method, before any class is woven. Loading and linking the
 * agent later would run woven code of the JDK, and so call the hook that is being linked. It might
 * also happen with the program's stack nearly full, and leave a class broken for good.
 */
public final class Rehearsal {
  private Rehearsal() {}

  public static void run(Heap heap) throws IOException {
    String name = Rehearsal.class.getName();
    Place place = new Place(name, "run", "(Ljava/lang/Object;)V", 0);
    ReportClaims.Site site =
        new ReportClaims.Site(
            place,
            0,
            "int[]",
            List.of(),
            EnumSet.allOf(Claim.class),
            List.of(new ClassCondition.InField(name, "field", List.of(name))));
    ReportClaims.OfClass claims =
        new ReportClaims.OfClass(
            List.of(site),
            List.of(new ReportClaims.Capture(site, place)),
            List.of(new ReportClaims.Borrowed(place.wholeMethod(), "p0")));
    Probes probes = new Probes(new ReportClaims(Map.of(name, claims)));
    probes.of(place.wholeMethod());
    Ledger ledger = new Ledger(finding -> {});
    Watcher watcher = new Watcher(probes, new Schedule(1, false, true), heap, ledger, 0);
    List<Object> argument = new ArrayList<>();
    Object token = Objects.requireNonNull(watcher.onEnter(0));
    watcher.onArgument(token, 1, argument);
    watcher.onReady(token);
    argument.add(new int[1]);
    watcher.onMade(argument.get(0), 0, token);
    watcher.onAgain(0, token);
    watcher.onCalling(0, token);
    watcher.onOriginated(new int[1], 0);
    watcher.onReturned(token);
    watcher.onLeave(token, argument);
    watcher.onMet(Rehearsal.class, Rehearsal.class, 0);
    watcher.onMet(String.class, Rehearsal.class, 0);
    OtherThreads.now().haveNotRunSince();
    ledger.profile(probes).write(OutputStream.nullOutputStream());
  }
}
