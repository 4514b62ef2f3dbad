package dev.moat.local.state;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Owns the current heap of an interpretation. Heaps are immutable, so {@link #heap} is a snapshot
 * that can be kept, joined with others and resumed.
 *
 * <p>A <em>trial</em> is work that may be undone. Only the heap is taken back: an object's {@link
 * EscapeState} only ever grows, so what a failed trial added to it is imprecise and never wrong.
 */
public final class AbstractState {
  private AbstractHeap heap = AbstractHeap.EMPTY;
  private @Nullable AbstractHeap beforeTrial;
  private boolean forbidsEscapes;
  private boolean failed;

  public AbstractHeap heap() {
    return heap;
  }

  /** Goes on from another program point. */
  public void resume(AbstractHeap snapshot) {
    heap = snapshot;
  }

  /** Sets what a local object holds, and makes it exist if it did not. */
  public void put(AbstractObject object, ObjectFields fields) {
    heap = heap.with(object, fields);
  }

  /** Makes a recent object part of the summary object of its instruction. */
  public void merge(AbstractObject recent, AbstractObject summary) {
    heap = heap.merge(recent, summary);
  }

  /** Drops all but some objects, which must hold no others. */
  public void retain(List<AbstractObject> alive) {
    heap = heap.retain(alive);
  }

  /**
   * Starts a trial. Trials do not nest.
   *
   * @param forbidEscapes whether it fails if an object would escape that exists now and has not
   *     escaped
   */
  public void beginTrial(boolean forbidEscapes) {
    beforeTrial = heap;
    forbidsEscapes = forbidEscapes;
  }

  /** Whether some objects may escape. If they may not, the trial has failed. */
  public boolean permitsEscape(List<AbstractObject> leaving) {
    AbstractHeap before = forbidsEscapes ? beforeTrial : null;
    for (int i = 0; before != null && i < leaving.size(); i++) {
      if (before.has(leaving.get(i)) && !before.hasEscaped(leaving.get(i))) {
        failed = true;
        return false;
      }
    }
    return true;
  }

  public boolean hasTrialFailed() {
    return failed;
  }

  /** Ends the trial, and unless its work is to be kept goes back to the heap before it. */
  public void endTrial(boolean keep) {
    heap = keep ? heap : requireNonNull(beforeTrial);
    beforeTrial = null;
    failed = false;
  }
}
