package dev.moat.bench.generate;

import dev.moat.report.files.TextFile;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;

/**
 * Expands the grammar into the methods of one program. They are short, because in a long one nearly
 * every object gets out somewhere, and an analysis that claims nothing cannot be caught out.
 */
final class Generator {
  private static final String GRAMMAR = TextFile.resource(Generator.class, "programs.grammar");
  private static final String LOCAL = "local-";
  private static final int MAX_NESTING = 2;
  private static final int MAX_STATIC_STATEMENTS = 7;
  private static final int MAX_INSTANCE_STATEMENTS = 2;
  private static final int MAX_NESTED_STATEMENTS = 2;

  private final Grammar grammar;
  private final Random random;
  private int nextId;

  Generator(long seed, ReflectiveWrites writes) {
    grammar = new Grammar(GRAMMAR.replace("$write", "$" + writes.rule));
    // The first numbers of Random hardly differ between neighbouring seeds.
    random = new Random(new SplittableRandom(seed).nextLong());
  }

  List<Body> bodies() {
    List<Body> bodies = new ArrayList<>();
    for (int i = 0; i < GeneratedProgram.STATIC_METHODS; i++) {
      bodies.add(body(MAX_STATIC_STATEMENTS));
    }
    for (int i = 0; i < GeneratedProgram.INSTANCE_METHODS; i++) {
      bodies.add(body(MAX_INSTANCE_STATEMENTS));
    }
    return List.copyOf(bodies);
  }

  private Body body(int maxStatements) {
    List<Body.Local> locals = new ArrayList<>();
    for (String rule : grammar.rulesStartingWith(LOCAL)) {
      locals.add(new Body.Local(rule.substring(LOCAL.length()), expand(rule)));
    }
    List<GeneratedStatement> statements = block(maxStatements, 0);
    // The condition keeps the closing "return null" reachable for the compiler.
    statements.add(statement("if (n >= 0) { return " + expand("result") + "; }", 0));
    return new Body(locals, statements);
  }

  private List<GeneratedStatement> block(int maxStatements, int nesting) {
    List<GeneratedStatement> block = new ArrayList<>();
    int count = nesting > MAX_NESTING ? 0 : 1 + random.nextInt(maxStatements);
    for (int i = 0; i < count; i++) {
      block.add(statement(expand("statement"), nesting));
    }
    return block;
  }

  private GeneratedStatement statement(String text, int nesting) {
    int id = nextId++;
    List<String> texts = List.of(text.replace("$id", Integer.toString(id)).split("\\$block", -1));
    List<List<GeneratedStatement>> blocks = new ArrayList<>();
    for (int i = 1; i < texts.size(); i++) {
      blocks.add(block(MAX_NESTED_STATEMENTS, nesting + 1));
    }
    return new GeneratedStatement(id, texts, blocks);
  }

  private String expand(String rule) {
    return grammar.expand(grammar.choose(rule, random), random);
  }
}
