package dev.moat.local.state;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.junit.jupiter.api.Test;

/** A trial is work on the abstract state that may be undone. */
class StateTrialTest {
  private final ObjectTable objects = new ObjectTable();
  private final AbstractState state = new AbstractState();
  private final AbstractObject box = allocate("Box");

  private AbstractObject allocate(String type) {
    AbstractObject object = objects.recent(type, new EscapeState(0, null));
    state.put(object, ObjectFields.BLANK);
    return object;
  }

  @Test
  void undoneTrialLeavesTheHeapAsItWas() {
    state.beginTrial(false);
    AbstractObject item = allocate("Item");
    state.put(box, ObjectFields.ESCAPED);
    state.endTrial(false);

    assertFalse(state.heap().has(item));
    assertFalse(state.heap().hasEscaped(box));
  }

  @Test
  void keptTrialStands() {
    state.beginTrial(false);
    assertTrue(state.permitsEscape(List.of(box)));
    state.put(box, ObjectFields.ESCAPED);
    state.endTrial(true);

    assertTrue(state.heap().hasEscaped(box));
  }

  @Test
  void trialThatForbidsEscapesFailsOnlyForOlderObjects() {
    state.beginTrial(true);
    assertTrue(state.permitsEscape(List.of(allocate("Item"))));
    assertFalse(state.hasTrialFailed());

    assertFalse(state.permitsEscape(List.of(box)));
    assertTrue(state.hasTrialFailed());

    state.endTrial(false);
    assertFalse(state.hasTrialFailed());
  }
}
