package dev.moat.workspace;

import dev.moat.program.memo.StoredMemo;
import dev.moat.program.memo.Tracked;
import dev.moat.program.memo.ValueCodec;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * A kind of question whose answers are kept between runs. While an answer holds, giving it needs no
 * analysis, and in an unchanged program not even its classes. Thread-safe.
 */
public final class StoredQuestion<K, V> {
  private final Workspace<?> workspace;
  private final StoredMemo<K, V> stored;
  private final BiFunction<Analysis, K, V> answer;

  /**
   * Adds a kind of question to a workspace.
   *
   * @param answer must work on the calling thread, and from its two arguments alone
   */
  public StoredQuestion(
      Workspace<?> workspace,
      String name,
      ValueCodec<K> keys,
      ValueCodec<V> values,
      BiFunction<Analysis, K, V> answer) {
    this.workspace = workspace;
    this.stored = new StoredMemo<>(workspace.memos(), name, keys, values, this::ask);
    this.answer = answer;
  }

  public V ask(K key) {
    V known = recall(key);
    return known != null
        ? known
        : workspace
            .memos()
            .use(
                stored.compute(
                    () -> answer.apply(workspace.analysis(), key), value -> List.of(key)));
  }

  /** The answer of an earlier run, if it still holds. */
  @Nullable V recall(K key) {
    workspace.resume();
    Tracked<V> known = stored.find(key);
    if (known != null && key instanceof MethodRef method) {
      workspace.settings().reuse().counter().reused(method);
    }
    return known == null ? null : workspace.memos().use(known);
  }

  /** Asks in parallel, and keeps the order. */
  public List<V> askAll(List<K> keys) {
    List<V> answers = new ArrayList<>(Collections.nCopies(keys.size(), null));
    Workers.run(keys.size(), workspace.settings().threads(), i -> answers.set(i, ask(keys.get(i))));
    return answers;
  }
}
