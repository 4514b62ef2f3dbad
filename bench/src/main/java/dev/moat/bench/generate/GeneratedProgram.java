package dev.moat.bench.generate;

import java.util.List;
import java.util.Set;

/**
 * A generated class of the package {@code gen}. Its method {@code static long run()} returns a
 * checksum of all that it did, which is the same on every run.
 */
public final class GeneratedProgram {
  static final int STATIC_METHODS = 3;
  static final int INSTANCE_METHODS = 2;

  private static final String TEMPLATE =
      """
      package gen;

      import java.util.*;
      import java.util.function.*;
      import java.util.stream.*;

      public final class %s {
        static Node m0(Node p, Node q, Object[] r, boolean flag, int n) {
      %s
        }

        static Node m1(Node p, Node q, Object[] r, boolean flag, int n) {
      %s
        }

        static Node m2(Node p, Node q, Object[] r, boolean flag, int n) {
      %s
        }

        interface Op {
          Node apply(Node p, Node q, Object[] r, boolean flag, int n);
        }

        static final class First implements Op {
          public Node apply(Node p, Node q, Object[] r, boolean flag, int n) {
      %s
          }
        }

        static final class Second implements Op {
          public Node apply(Node p, Node q, Object[] r, boolean flag, int n) {
      %s
          }
        }

        public interface Sink {
          Node take(Node node);
        }

        static final class Quiet implements Sink {
          public Node take(Node node) {
            return new Node(node.value);
          }
        }

        static final class Passing implements Sink {
          public Node take(Node node) {
            return node;
          }
        }

        static final class Keeping implements Sink {
          public Node take(Node node) {
            Node.kept = node;
            return (Node) (Node.any = new Node(1));
          }
        }

        static final class Holder {
          private Sink sink%1$s = new Quiet();
          private final Sink fixed;
          private final List<Node> items = new ArrayList<>();

          private Holder(Sink fixed) {
            this.fixed = fixed;
          }

          private void set(Sink sink) {
            sink%1$s = sink;
          }

          Node pass(Node node) {
            return sink%1$s.take(node);
          }
        }

        private static final Sink CONSTANT = make(false);
        private static Sink shared = new Quiet();
        private static Holder holder = new Holder(new Quiet());

        static Sink make(boolean passing) {
          return passing ? new Passing() : new Quiet();
        }

        static Sink same(Sink sink) {
          return sink;
        }

        public static Node give(Sink sink, int value) {
          return sink.take(new Node(value));
        }

        public static void spoil() {
          shared = new Keeping();
        }

        public static long run() {
          Node.sum = 0;
          Node.exercise(%1$s::m0);
          Node.exercise(%1$s::m1);
          Node.exercise(%1$s::m2);
          return Node.sum;
        }
      }
      """;

  private final String name;
  private final List<Body> bodies;

  GeneratedProgram(String name, List<Body> bodies) {
    this.name = name;
    this.bodies = bodies;
  }

  /** The program of a seed, which must not be negative. */
  public static GeneratedProgram of(long seed) {
    return of(seed, ReflectiveWrites.NONE);
  }

  static GeneratedProgram of(long seed, ReflectiveWrites writes) {
    return new GeneratedProgram("P" + seed, new Generator(seed, writes).bodies());
  }

  /** The simple name of its class. */
  public String name() {
    return name;
  }

  /** Whether a class, given by its binary name, is this program's or nested in it. */
  public boolean owns(String className) {
    return (className + "$").startsWith("gen." + name + "$");
  }

  /** The number of statements that shrinking could drop. */
  public int size() {
    return statements().size();
  }

  public String source() {
    Object[] parts = new Object[1 + bodies.size()];
    parts[0] = name;
    for (int i = 0; i < bodies.size(); i++) {
      parts[i + 1] =
          bodies.get(i).source(i < STATIC_METHODS ? "    " : "      ").replace("@name", name);
    }
    return TEMPLATE.formatted(parts);
  }

  List<Integer> statements() {
    return bodies.stream()
        .flatMap(body -> GeneratedStatement.all(body.statements()))
        .map(GeneratedStatement::id)
        .toList();
  }

  GeneratedProgram without(Set<Integer> statements, String newName) {
    return new GeneratedProgram(
        newName,
        bodies.stream()
            .map(body -> body.without(statement -> statements.contains(statement.id())))
            .toList());
  }
}
