package dev.moat.callgraph.types;

import dev.moat.callgraph.BodySource;
import dev.moat.callgraph.CallGraph;
import dev.moat.callgraph.MethodContext;
import dev.moat.program.Program;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.memo.Memo;
import dev.moat.program.symbol.MethodRef;

/**
 * What type flow looks up in the code, class by class. An edit of one class leaves the entries of
 * the others true. Thread-safe, except for {@link #forget}.
 */
final class CodeTables {
  private final CallGraph callGraph;
  private final BodySource bodies;
  private final MemberUses uses;
  private final AnnotatedMembers annotations;
  private final Memo<MethodRef, DefinedValues> own;
  private final Memo<MethodContext, DefinedValues> asCalled;

  CodeTables(Program program, CallGraph callGraph, BodySource bodies) {
    this.callGraph = callGraph;
    this.bodies = bodies;
    this.uses = new MemberUses(program, bodies);
    this.annotations = new AnnotatedMembers(program.memos());
    this.own = new Memo<>(program.memos());
    this.asCalled = new Memo<>(program.memos());
  }

  /** The code of a method, even if its callers see a model. */
  DefinedValues own(MethodRef method) {
    MethodContext context = MethodContext.of(method);
    return own.get(
        method,
        () ->
            new DefinedValues(
                callGraph.link(context, bodies.member(context), bodies.code(method))));
  }

  DefinedValues asCalled(MethodContext context) {
    return asCalled.get(context, () -> new DefinedValues(callGraph.body(context)));
  }

  MemberUses uses() {
    return uses;
  }

  AnnotatedMembers annotations() {
    return annotations;
  }

  /** Drops the entries of a class and of its lambdas. */
  void forget(String className) {
    own.removeIf(method -> isOf(className, method));
    asCalled.removeIf(context -> isOf(className, context.method()));
    uses.forget(className);
    annotations.forget(className);
  }

  private static boolean isOf(String className, MethodRef method) {
    return Lambda.hostOrSelf(method.owner()).equals(className);
  }
}
