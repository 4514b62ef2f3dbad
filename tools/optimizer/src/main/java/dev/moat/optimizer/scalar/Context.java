package dev.moat.optimizer.scalar;

import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Facts;
import dev.moat.optimizer.classes.Initializers;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.emit.Emitter;
import dev.moat.optimizer.emit.Legality;
import dev.moat.optimizer.fold.Folder;
import dev.moat.optimizer.inline.Bodies;
import dev.moat.optimizer.inline.Callees;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.Refusal;
import org.objectweb.asm.tree.MethodNode;

/** What the passes of one run share. Not thread-safe. */
public final class Context {
  /** HotSpot does not compile a method with more bytes than this. */
  public static final int COMPILED_SIZE = 8000;

  /** HotSpot inlines no hot method with more bytes than this. */
  public static final int INLINED_SIZE = 325;

  public final Classes classes;
  public final Facts facts;
  public final Budget budget;
  public final Folder folder;
  public final Bodies bodies;
  public final Callees callees;
  public final Variants variants;
  public final Initializers initializers;
  public final Kinds kinds;
  public final Fuel fuel = new Fuel();
  final Factories factories;

  public Context(Classes classes, Facts facts, Budget budget) {
    this.classes = classes;
    this.facts = facts;
    this.budget = budget;
    this.initializers = new Initializers(classes);
    this.folder = new Folder(classes, initializers);
    this.bodies = new Bodies(folder);
    this.callees = new Callees(classes, bodies);
    this.kinds = new Kinds(classes, initializers);
    this.factories = new Factories(callees, bodies, kinds);
    this.variants = new Variants();
  }

  public Legality legality(Method host) {
    return new Legality(classes, initializers, host);
  }

  /**
   * The verified code of a tidy graph.
   *
   * @throws Refusal if there can be none
   */
  public MethodNode emit(Graph graph, Method host) {
    Legality.Fault fault = legality(host).firstFault(graph);
    if (fault != null) {
      throw new Refusal(fault.cause());
    }
    MethodNode code = Emitter.emit(graph, host, classes, initializers);
    if (Method.sizeOf(code) > COMPILED_SIZE) {
      throw new Refusal("the method would be too large for HotSpot to compile");
    }
    String objection = classes.linkage(host.owner).objection(host, code);
    if (objection != null) {
      throw new Refusal(objection);
    }
    return code;
  }
}
