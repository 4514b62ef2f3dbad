package dev.moat.program.memo;

import static java.util.Objects.requireNonNull;

import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Digest;
import dev.moat.program.codec.Encoder;
import dev.moat.program.memo.MemoNode.Location;
import dev.moat.program.memo.MemoNode.Question;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/**
 * The stored form of a {@link Snapshot}: its nodes, each after all that it read. An edge is the
 * distance back to its target. An instance writes once.
 */
final class SnapshotCodec {
  private static final List<Label> LABELS = List.of(Label.values());

  private final MemoGraph graph;
  private final List<MemoNode> ordered = new ArrayList<>();
  private final Object token = new Object();
  private MemoNode[] path = new MemoNode[64];
  private int[] nextRead = new int[64];

  private enum Label {
    NONE,
    QUESTION,
    LOCATION
  }

  /**
   * What was saved.
   *
   * @param setup what setting up the analysis read
   */
  record Contents(Digest program, List<MemoNode> nodes, MemoNode setup) {}

  SnapshotCodec(MemoGraph graph) {
    this.graph = graph;
  }

  byte[] write(Digest program, List<MemoNode> roots) {
    number(graph.everything);
    MemoNode setup = graph.setup();
    MemoNode[] setupReads = setup == MemoNode.CONSTANT ? new MemoNode[0] : new MemoNode[] {setup};
    roots.forEach(this::numberFrom);
    numberFrom(new MemoNode(setupReads, 0));
    Encoder out = new Encoder().digest(program).number(ordered.size() - 1);
    for (MemoNode node : ordered.subList(1, ordered.size())) {
      out.number(node.reads.length);
      for (MemoNode read : node.reads) {
        out.number(node.number - read.number);
      }
      writeLabel(node, out);
    }
    return out.toBytes();
  }

  private void writeLabel(MemoNode node, Encoder out) {
    Question question = node.question;
    Location location = node.location;
    if (question != null) {
      out.number(Label.QUESTION.ordinal()).string(question.probe).string(question.subject);
      Digest known = question.answer;
      out.number(question.detail);
      out.digest(
          known != null
              ? known
              : requireNonNull(graph.probes.get(question.probe)).answerOf(question));
    } else if (location != null) {
      out.number(Label.LOCATION.ordinal()).string(location.table()).integers(location.keys());
      out.string(location.page()).number(location.slot());
    } else {
      out.number(Label.NONE.ordinal());
    }
  }

  /** Depth first, with its own stack, since call chains can be deeper than the JVM's. */
  private void numberFrom(MemoNode root) {
    if (root.numberedBy == token) {
      return;
    }
    path[0] = root;
    nextRead[0] = 0;
    for (int depth = 0; depth >= 0; ) {
      MemoNode node = path[depth];
      if (nextRead[depth] == node.reads.length) {
        number(node);
        depth--;
        continue;
      }
      MemoNode read = node.reads[nextRead[depth]++];
      if (read.numberedBy != token) {
        if (++depth == path.length) {
          path = Arrays.copyOf(path, depth * 2);
          nextRead = Arrays.copyOf(nextRead, depth * 2);
        }
        path[depth] = read;
        nextRead[depth] = 0;
      }
    }
  }

  private void number(MemoNode node) {
    node.number = ordered.size();
    node.numberedBy = token;
    ordered.add(node);
  }

  /** Bytes that {@link #write} did not make end in a runtime exception, or in some other graph. */
  static Contents read(Decoder in, MemoNode everything) {
    Digest program = in.digest();
    MemoNode[] nodes = new MemoNode[in.count() + 1];
    nodes[0] = everything;
    for (int number = 1; number < nodes.length; number++) {
      MemoNode[] reads = new MemoNode[in.count()];
      for (int i = 0; i < reads.length; i++) {
        reads[i] = nodes[Objects.checkIndex(number - in.integer(), number)];
      }
      nodes[number] = new MemoNode(reads, number);
      readLabel(nodes[number], in);
    }
    return new Contents(
        program, Arrays.asList(nodes).subList(1, nodes.length), nodes[nodes.length - 1]);
  }

  private static void readLabel(MemoNode node, Decoder in) {
    Label label = LABELS.get(in.integer());
    if (label == Label.QUESTION) {
      Objects.checkIndex(0, node.reads.length);
      Question question = new Question(in.string(), in.string(), in.integer());
      question.answer = in.digest();
      node.question = question;
    } else if (label == Label.LOCATION) {
      node.location = new Location(in.string(), in.integers(), in.string(), in.integer());
    }
  }
}
