package dev.moat.ipo.extract;

import dev.moat.ipo.solve.CallRecord;
import dev.moat.program.classfile.Member;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.flow.ObjectEffect;
import dev.moat.summaries.Origin;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A method's verdicts from the bottom-up pass, read off its graph in the FINAL tier. Instructions
 * are named by ordinal and routes are packed.
 *
 * @param sites the routes of each allocating instruction that can run
 * @param parameters one for each reference parameter
 * @param result where a reference result may come from
 * @param stayingResults the calls whose result is a new object that stays in this frame, sorted
 * @param unknown if not null, everything escapes by this route, and the lists are empty
 */
public record BottomUpVerdicts(
    Map<Integer, Integer> sites,
    List<Parameter> parameters,
    List<Call> calls,
    Result result,
    List<Integer> stayingResults,
    @Nullable EscapeRoute unknown) {
  public static BottomUpVerdicts unknown(EscapeRoute route) {
    return new BottomUpVerdicts(
        Map.of(), List.of(), List.of(), new Result(true, List.of()), List.of(), route);
  }

  /** The parameters, also of a method about which nothing is known. */
  public List<Parameter> parametersOf(Member member) {
    if (unknown == null) {
      return parameters;
    }
    int routes = unknown.bit();
    boolean returns = member.ref().resultType() != null;
    @Nullable String[] types = member.parameterTypes();
    return IntStream.range(0, types.length)
        .filter(position -> types[position] != null)
        .mapToObj(
            position ->
                new Parameter(
                    position,
                    routes,
                    routes,
                    returns,
                    returns,
                    List.of(),
                    true,
                    ObjectEffect.ALL,
                    ObjectEffect.ALL))
        .toList();
  }

  /**
   * What happens to a parameter.
   *
   * @param position counts the receiver
   * @param contentRoutes the routes of everything loaded from it
   * @param returned whether it may be the result
   * @param inResult whether it may be stored inside the result
   * @param storedIn the paths to the fields that it is put in
   * @param passedToCall whether a call of the method's own receives it, or an object that holds it
   * @param effects the packed {@link ObjectEffect}s that it may get
   * @param contentEffects those that anything loaded from it may get
   */
  public record Parameter(
      int position,
      int routes,
      int contentRoutes,
      boolean returned,
      boolean inResult,
      List<String> storedIn,
      boolean passedToCall,
      int effects,
      int contentEffects) {}

  /**
   * What a method may return, other than a parameter itself or a new object.
   *
   * @param shared an object that other code can reach
   * @param views the positions of the parameters inside which it may lie
   */
  public record Result(boolean shared, List<Integer> views) {}

  /**
   * A call whose callee makes objects that stay in this frame, as far as summaries show. Its call
   * record tells whether others of the same origin escape inside the callee.
   */
  public record Call(int at, List<Candidate> made, CallRecord callRecord) {}

  /** A possible capture: the objects of one class from one origin. */
  public record Candidate(Origin origin, String type) {}

  /** The packed routes of an allocating instruction. Dead code has none. */
  public int routesOf(int ordinal) {
    return unknown != null ? unknown.bit() : sites.getOrDefault(ordinal, 0);
  }
}
