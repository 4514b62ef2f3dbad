package dev.moat.api;

import static java.util.Objects.requireNonNull;

import dev.moat.ipo.Verdicts;
import dev.moat.ipo.extract.Findings;
import dev.moat.ipo.trace.Hop;
import dev.moat.program.Program;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.classfile.Member;
import dev.moat.program.classfile.Site;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Turns the engine's ordinals and packed routes into the public records. */
final class Presenter {
  private static final Map<Integer, Set<Route>> ROUTE_SETS = new ConcurrentHashMap<>();

  private final Program program;

  Presenter(Program program) {
    this.program = program;
  }

  /** The class whose code is described, even if it is not trusted to be the one that runs. */
  @Nullable ClassFile classOf(String name) {
    ClassFile trusted = program.find(name);
    return trusted != null ? trusted : program.reported().get(name);
  }

  List<SiteVerdict> sites(Member member, Findings findings) {
    MethodId id = MethodId.of(member.ref());
    ClassFile file = requireNonNull(classOf(member.ref().owner()));
    Code code = file.code(member.ref());
    List<SiteVerdict> sites = new ArrayList<>();
    for (Site site : code.sites()) {
      SiteVerdict.Kind kind = SiteVerdict.Kind.valueOf(site.kind().name());
      sites.add(
          new SiteVerdict(
              position(id, file, code, site.ordinal()),
              kind,
              Types.display(site.type()),
              routes(findings.routesOf(site.ordinal()))));
    }
    return List.copyOf(sites);
  }

  MethodReport report(Member member, Verdicts verdicts) {
    List<Capture> captures =
        verdicts.captures().stream()
            .map(
                capture ->
                    new Capture(
                        position(member.ref(), capture.at()),
                        Types.display(capture.type()),
                        position(capture.maker(), capture.made())))
            .distinct()
            .sorted(
                Comparator.comparingInt((Capture capture) -> capture.position().offset())
                    .thenComparing(Capture::type)
                    .thenComparing(capture -> capture.origin().method())
                    .thenComparingInt(capture -> capture.origin().offset()))
            .toList();
    return new MethodReport(
        summary(MethodId.of(member.ref()), member, verdicts.findings()),
        sites(member, verdicts.findings()),
        captures);
  }

  static FunctionEscapeSummary summary(MethodId id, Member member, Findings findings) {
    List<ParameterEscape> params = new ArrayList<>();
    SortedSet<String> aliases = new TreeSet<>();
    SortedSet<String> contained = new TreeSet<>();
    for (Findings.Parameter parameter : findings.parametersOf(member)) {
      String name = member.parameterName(parameter.position());
      params.add(
          new ParameterEscape(
              name,
              routes(parameter.routes()),
              Scope.of(routes(parameter.contentRoutes())),
              parameter.storedIn()));
      if (parameter.returned()) {
        aliases.add(name);
      }
      if (parameter.inResult()) {
        contained.add(name);
      }
    }
    return new FunctionEscapeSummary(
        id, List.copyOf(params), List.copyOf(aliases), List.copyOf(contained));
  }

  Trace trace(Route route, List<Hop> hops) {
    return new Trace(
        route,
        hops.stream()
            .map(hop -> new Trace.Step(position(hop.method(), hop.at()), hop.text()))
            .toList());
  }

  /** The code of a spun class has no place of its own, so it is shown at its lambda. */
  private Position position(MethodRef method, int ordinal) {
    Lambda lambda = program.lambda(method.owner());
    if (lambda != null) {
      return position(lambda.creator(), lambda.ordinal());
    }
    ClassFile file = classOf(method.owner());
    if (file == null || file.method(method) == null) {
      return new Position(MethodId.of(method), -1, null, null);
    }
    return position(MethodId.of(method), file, file.code(method), ordinal);
  }

  private static Position position(MethodId id, ClassFile file, Code code, int ordinal) {
    if (ordinal < 0 || ordinal >= code.size()) {
      return new Position(id, -1, file.sourceFile(), null);
    }
    int line = code.line(ordinal);
    return new Position(
        id, code.offset(ordinal), file.sourceFile(), line == Code.NO_LINE ? null : line);
  }

  static Set<Route> routes(int packed) {
    return ROUTE_SETS.computeIfAbsent(
        packed,
        key -> {
          Set<Route> routes = EnumSet.noneOf(Route.class);
          dev.moat.program.flow.Route.unpack(key)
              .forEach(route -> routes.add(Route.valueOf(route.name())));
          return Collections.unmodifiableSet(routes);
        });
  }

  static dev.moat.program.flow.Route internal(Route route) {
    return dev.moat.program.flow.Route.valueOf(route.name());
  }

  static int pack(Set<Route> routes) {
    int packed = 0;
    for (Route route : routes) {
      packed |= internal(route).bit();
    }
    return packed;
  }
}
