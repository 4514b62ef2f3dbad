package dev.moat.program.memo;

import static java.util.Objects.requireNonNull;

import dev.moat.program.codec.Digest;
import dev.moat.program.memo.MemoNode.Question;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * A kind of question to the program itself. Its answers are the leaves of the graph: after an edit
 * each is asked again, and those that differ outdate their readers. Thread-safe.
 */
public final class Probe {
  private final MemoGraph graph;
  private final String name;
  private final @Nullable Probe guard;
  private final Answer answer;
  private final Map<Question, MemoNode> nodes = new ConcurrentHashMap<>();

  /** Hashes the answer to a question, which the program may no longer know the subject of. */
  public interface Answer {
    Digest of(String subject, int detail);
  }

  /**
   * Adds a probe to a graph.
   *
   * @param guard as long as it gives the same answer about a subject, this one is not asked again
   */
  public Probe(MemoGraph graph, String name, @Nullable Probe guard, Answer answer) {
    this.graph = graph;
    this.name = name;
    this.guard = guard;
    this.answer = answer;
    graph.register(graph.probes, name, this);
  }

  /** Notes that the running computation has asked a question. */
  public void read(String subject, int detail) {
    if (graph.isListening()) {
      graph.read(node(subject, detail));
    }
  }

  /** The same, for an answer that is cheap to hash now and would be dear later. */
  public void readNow(String subject, int detail) {
    if (graph.isListening()) {
      MemoNode node = node(subject, detail);
      answerOf(requireNonNull(node.question));
      graph.read(node);
    }
  }

  MemoNode node(String subject, int detail) {
    if (graph.snapshot() == null) {
      return MemoNode.CONSTANT;
    }
    Question question = new Question(name, subject, detail);
    MemoNode known = nodes.get(question);
    if (known != null) {
      return known;
    }
    MemoNode above = guard == null ? graph.everything : guard.node(subject, 0);
    MemoNode fresh = new MemoNode(new MemoNode[] {above}, question.hashCode() + name.length());
    fresh.question = question;
    MemoNode earlier = nodes.putIfAbsent(question, fresh);
    return earlier == null ? fresh : earlier;
  }

  Digest answerOf(Question question) {
    Digest known = question.answer;
    if (known == null) {
      known = graph.untracked(() -> ask(question));
      question.answer = known;
    }
    return known;
  }

  /** A run without a cache need not ask this, so a failure only makes the answer like no other. */
  private Digest ask(Question question) {
    try {
      return answer.of(question.subject, question.detail);
    } catch (RuntimeException | StackOverflowError e) {
      return MemoGraph.hash(UUID.randomUUID());
    }
  }
}
