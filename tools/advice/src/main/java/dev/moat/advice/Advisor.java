package dev.moat.advice;

import dev.moat.advice.code.Instruction;
import dev.moat.advice.code.ProgramCode;
import dev.moat.advice.code.Reach;
import dev.moat.advice.profile.AllocationProfile;
import dev.moat.advice.profile.Attribution;
import dev.moat.advice.profile.Charge;
import dev.moat.advice.profile.Charges;
import dev.moat.advice.rule.AdviceRule;
import dev.moat.advice.rule.Candidate;
import dev.moat.advice.rule.Fix;
import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.api.Position;
import dev.moat.bytecode.Jumps;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.objectweb.asm.tree.MethodNode;

/**
 * Gives advice on an open program. Not thread-safe, and valid until the program is next edited.
 *
 * <pre>{@code
 * for (HotSpot line : new Advisor(moat).hotSpots(profile).lines()) { ... line.advice() ... }
 * }</pre>
 */
public final class Advisor {
  private static final Comparator<Position> IN_CODE =
      Comparator.comparing(Position::method).thenComparingInt(Position::offset);

  /** Advice that saves less of its line is noise. */
  private static final double MIN_SAVING = 0.1;

  /** A trace solves its method again, and a long recording has thousands of lines. */
  private static final int MAX_TRACED = 200;

  /** Rules walk the method once for each instruction. HotSpot would not compile a larger one. */
  private static final int MAX_LOOP_METHOD = 10_000;

  private final Moat moat;
  private final ProgramCode code;
  private final Attribution attribution;

  private record Line(MethodId method, int number) {
    /** Without debug information, each instruction is a line. */
    static Line of(Position position) {
      return new Line(
          position.method(), Objects.requireNonNullElse(position.line(), -1 - position.offset()));
    }
  }

  public Advisor(Moat moat) {
    this.moat = moat;
    this.code = new ProgramCode(moat.structure());
    this.attribution = new Attribution(code);
  }

  /** Charges a profile to the lines of the inputs, and advises on each. */
  public HotSpots hotSpots(AllocationProfile profile) {
    return hotSpots(profile, method -> true);
  }

  /** The same for the lines of some methods. */
  public HotSpots hotSpots(AllocationProfile profile, Predicate<MethodId> wanted) {
    long total = profile.entries().stream().mapToLong(AllocationProfile.Entry::bytes).sum();
    List<Charge> charges =
        profile.entries().stream()
            .flatMap(entry -> attribution.charge(entry).stream())
            .filter(charge -> charge.bytes() > 0 && wanted.test(charge.at().method().id()))
            .sorted(Comparator.comparing(charge -> charge.at().position(), IN_CODE))
            .toList();
    List<HotSpot> lines = new ArrayList<>();
    for (List<Charge> line :
        Charges.heaviestFirst(charges, charge -> Line.of(charge.at().position()))) {
      lines.add(hotSpot(line, total, lines.size() < MAX_TRACED));
    }
    return new HotSpots(total, List.copyOf(lines));
  }

  private HotSpot hotSpot(List<Charge> line, long total, boolean traced) {
    List<List<Charge>> instructions = Charges.heaviestFirst(line, Charge::at);
    List<Advice> advice = new ArrayList<>();
    for (List<Charge> charges : instructions) {
      List<Charge> steady =
          charges.stream().filter(charge -> charge.fits() && !charge.isStartUp()).toList();
      if (!steady.isEmpty()) {
        advice.addAll(advise(steady.get(0).at(), steady));
      }
    }
    List<Charge> byCallee = Charges.heaviestByName(instructions.get(0), Charge::via);
    Charge heaviest = Charges.heaviestByName(byCallee, Charge::type).get(0);
    Obstacles obstacles = new Obstacles(moat, code);
    long bytes = Charges.bytes(line);
    List<Advice> worthwhile =
        merged(advice).stream()
            .filter(one -> one.bytes() >= MIN_SAVING * bytes)
            .sorted(Comparator.comparingLong(Advice::bytes).reversed())
            .toList();
    return new HotSpot(
        heaviest.at().position(),
        bytes,
        (double) bytes / total,
        heaviest.via(),
        heaviest.at().isLambda() ? heaviest.at().type() : heaviest.type(),
        worthwhile,
        traced ? obstacles.escape(heaviest) : null,
        worthwhile.isEmpty() ? obstacles.remark(heaviest) : null);
  }

  /** The advice for all loops of the inputs, which needs no profile, in the order of the code. */
  public List<Advice> inLoops() {
    return moat.methods().stream().flatMap(method -> inLoops(method).stream()).toList();
  }

  /** The same for one method. A class initialiser runs once, and so gets none. */
  public List<Advice> inLoops(MethodId method) {
    if (method.name().equals("<clinit>")) {
      return List.of();
    }
    return merged(
        code.find(method.className()).stream()
            .flatMap(
                owner ->
                    owner.methods(
                        node ->
                            node.name.equals(method.name())
                                && node.desc.equals(method.descriptor())
                                && node.instructions.size() <= MAX_LOOP_METHOD
                                && jumpsBack(node)))
            .flatMap(flow -> flow.instructions().stream())
            .filter(at -> at.mayAllocate() && !at.name().equals("<init>") && Reach.inLoop(at))
            .flatMap(at -> advise(at, List.of()).stream())
            .toList());
  }

  private static boolean jumpsBack(MethodNode method) {
    return Arrays.stream(method.instructions.toArray())
        .anyMatch(
            jump ->
                Jumps.targetsOf(jump).stream()
                    .anyMatch(
                        to -> method.instructions.indexOf(to) < method.instructions.indexOf(jump)));
  }

  /** No bytes are promised twice. Without a profile, the first rule that fits is the only one. */
  private List<Advice> advise(Instruction at, List<Charge> charges) {
    List<Advice> advice = new ArrayList<>();
    List<Charge> left = charges;
    for (AdviceRule rule : Catalogue.RULES) {
      Fix fix = rule.match(new Candidate(at, left, moat, code, attribution)).orElse(null);
      if (fix == null) {
        continue;
      }
      long covered = Charges.bytes(left.stream().filter(fix.covers()).toList());
      if (covered > 0 || charges.isEmpty()) {
        long bytes = Math.round(covered * fix.part());
        advice.add(new Advice(rule.kind(), at.position(), fix.text(), fix.conditions(), bytes));
      }
      left = left.stream().filter(fix.covers().negate()).toList();
      if (left.isEmpty()) {
        break;
      }
    }
    return advice;
  }

  /** One change may cover several instructions of a line. */
  private static List<Advice> merged(List<Advice> advice) {
    Map<List<Object>, Advice> distinct = new LinkedHashMap<>();
    for (Advice one : advice) {
      distinct.merge(
          List.of(Line.of(one.position()), one.text(), one.conditions()),
          one,
          (a, b) ->
              new Advice(a.kind(), a.position(), a.text(), a.conditions(), a.bytes() + b.bytes()));
    }
    return List.copyOf(distinct.values());
  }
}
