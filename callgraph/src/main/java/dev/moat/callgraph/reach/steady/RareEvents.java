package dev.moat.callgraph.reach.steady;

import dev.moat.callgraph.types.context.TypedBody;
import dev.moat.program.Hierarchy;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;

/** Finds the growth and the first uses that a method and its nearest callees show. */
final class RareEvents {
  /** How many calls may lie between a test and the storage that it makes. */
  private static final int MAX_CALLS = 4;

  /** How many more are entered to see where a size or a value comes from. */
  private static final int MAX_RESULTS = 4;

  private static final int MAX_INSTRUCTIONS = 1_000;
  private static final int MAX_CANDIDATES = 24;

  private final FirstUse firstUse;
  private final InputStores inputs;
  private final Map<TypedBody, List<RareEvent>> known = new HashMap<>();
  private final Map<List<Object>, Examined> examined = new HashMap<>();

  private record Step(TypedBody body, int at) {}

  /**
   * The storage that is made under a method.
   *
   * @param open the ways to storage that is kept or returned, and that a caller may show to be
   *     growth
   */
  private record Examined(List<RareEvent> events, List<List<Step>> open) {}

  RareEvents(Hierarchy hierarchy, InputStores inputs) {
    this.inputs = inputs;
    this.firstUse = new FirstUse(hierarchy);
  }

  List<RareEvent> in(TypedBody body) {
    List<RareEvent> events = known.get(body);
    if (events == null) {
      events = new ArrayList<>(examine(body, MAX_CALLS).events());
      if (isExamined(body)) {
        events.addAll(firstUse.in(new Point(body, 0, null, MAX_RESULTS)));
      }
      known.put(body, events);
    }
    return events;
  }

  /**
   * Whether a store gives a field storage of a length that is fixed, or that is just in use.
   *
   * <pre>{@code
   * items = new long[8];                 // starts again
   * items = Arrays.copyOf(items, size);  // trims
   * }</pre>
   */
  boolean trims(Point store) {
    return store.stored() != null
        && store.lastOperand().stream()
            .filter(value -> value.makesStorage() && isNoLarger(value))
            .anyMatch(
                value ->
                    in(store.body()).stream()
                        .noneMatch(event -> event.isAt(value) || event.isAt(store)));
  }

  private static boolean isNoLarger(Point storage) {
    return LinearForm.of(storage.lastOperand()).stream()
        .allMatch(
            size ->
                size.state() <= 1
                    && size.weight(LinearForm.Mark.ROUNDED) == 0
                    && size.paths().allMatch(path -> path.last() != null && !path.isCapacity()));
  }

  private static boolean isExamined(TypedBody body) {
    return body.code().size() <= MAX_INSTRUCTIONS && !body.code().hasSubroutines();
  }

  private Examined examine(TypedBody body, int calls) {
    List<Object> key = List.of(body, calls);
    Examined found = examined.get(key);
    if (found == null) {
      found = new Examined(new ArrayList<>(), new ArrayList<>());
      for (List<Step> way : isExamined(body) ? waysToStorage(body, calls) : List.<List<Step>>of()) {
        judge(way, found);
      }
      examined.put(key, found);
    }
    return found;
  }

  private List<List<Step>> waysToStorage(TypedBody body, int calls) {
    List<List<Step>> ways = new ArrayList<>();
    for (int at : body.instructions()) {
      Step step = new Step(body, at);
      Point point = new Point(body, at, null, 0);
      if (point.makesStorage()) {
        ways.add(List.of(step));
      } else if (calls > 0 && !point.called().endsWith("#<init>")) {
        for (TypedBody callee :
            Objects.requireNonNullElse(body.callees(at), List.<TypedBody>of())) {
          examine(callee, calls - 1).open().stream()
              .map(rest -> Stream.concat(Stream.of(step), rest.stream()).toList())
              .forEach(ways::add);
        }
      }
    }
    return ways;
  }

  private void judge(List<Step> way, Examined found) {
    Point top = new Point(way.get(0).body(), way.get(0).at(), null, way.size() + MAX_RESULTS);
    Point last = top;
    for (Step step : way.subList(1, way.size())) {
      last = last.inside(step.body(), step.at());
    }
    Point made = last;
    Point store = Growth.storeOf(made);
    RareEvent event = store == null ? null : Growth.of(made, store, inputs);
    if (event != null) {
      found.events().add(event);
    }
    // A caller may show that the need which it fits is a multiple, or that a stall would throw.
    RareEvent.Resizing size = event == null ? null : event.size();
    boolean settled = size != null && size.need().parameters().isEmpty() && !size.mayStall();
    if (!settled
        && found.open().size() < MAX_CANDIDATES
        && (store != null
            || top.all()
                .anyMatch(
                    exit -> exit.opcode() == Opcodes.ARETURN && exit.operand(0).contains(made)))) {
      found.open().add(way);
    }
  }
}
