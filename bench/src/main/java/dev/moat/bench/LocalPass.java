package dev.moat.bench;

import dev.moat.callgraph.UnseenCode;
import dev.moat.ipo.Engine;
import dev.moat.ipo.reuse.ResultCache;
import dev.moat.ipo.reuse.WorkCounter;
import dev.moat.local.Refiner;
import dev.moat.program.Program;
import dev.moat.program.Sources;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Member;
import dev.moat.program.input.InputReader;
import dev.moat.program.input.Jdk;
import dev.moat.summaries.model.Models;
import java.io.File;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.List;
import java.util.Locale;

/**
 * What the local pass adds to a cold run, in the CPU time of one thread, and how many sites it
 * improves. The bottom-up pass goes first, so summaries that only the local pass needs count
 * against it.
 */
public final class LocalPass {
  private LocalPass() {}

  /** Takes one input. */
  public static void main(String[] arguments) {
    ThreadMXBean clock = ManagementFactory.getThreadMXBean();
    Jdk jdk = Jdk.running();
    Program program =
        new Program(new Sources(List.of(InputReader.read(arguments[0], jdk)), List.of(), jdk));
    Engine engine =
        new Engine(
            program,
            UnseenCode.Assumptions.OPEN,
            new Models(List.of(), null),
            new ResultCache(null, new WorkCounter((method, reason) -> {})));
    for (ClassFile file : program.reported().values()) {
      file.methods().forEach(member -> engine.verdicts(member.ref()));
    }
    long bottomUp = clock.getCurrentThreadCpuTime();
    Refiner refiner = new Refiner(engine);
    long sites = 0;
    long improved = 0;
    for (ClassFile file : program.reported().values()) {
      for (Member member : file.methods()) {
        Code code = file.code(member.ref());
        sites += code.sites().size();
        improved +=
            refiner.refinement(code).sites().entrySet().stream()
                .filter(
                    site ->
                        site.getValue().routes()
                            != engine.bottomUp(member.ref()).routesOf(site.getKey()))
                .count();
      }
    }
    System.out.printf(
        Locale.ROOT,
        "%s: improves %d of %d sites, and adds %.0f%% to %.1f s%n",
        new File(arguments[0]).getName(),
        improved,
        sites,
        100.0 * (clock.getCurrentThreadCpuTime() - bottomUp) / bottomUp,
        bottomUp / 1e9);
  }
}
