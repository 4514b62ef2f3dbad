package dev.moat.effects.identity;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.Link;
import dev.moat.callgraph.LinkedBody;
import dev.moat.effects.OperandSources;
import dev.moat.ipo.Engine;
import dev.moat.ipo.trace.TraceStep;
import dev.moat.program.Program;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Member;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.tree.LdcInsnNode;

/** Adds the steps of one method to {@link ApplicationFlows}. */
final class BodyFlows {
  private final Engine engine;
  private final Program program;
  private final ApplicationTypes types;
  private final ApplicationFlows flows;
  private final ClassFile file;
  private final Member member;
  private final MethodRef method;
  private final ApplicationFlows.Ports own;
  private final Map<Integer, FlowVertex> values = new HashMap<>();

  BodyFlows(
      Engine engine,
      ApplicationTypes types,
      ApplicationFlows flows,
      ClassFile file,
      Member member) {
    this.engine = engine;
    this.program = engine.program();
    this.types = types;
    this.flows = flows;
    this.file = file;
    this.member = member;
    this.method = member.ref();
    this.own = flows.portsOf(member);
  }

  void read() {
    LinkedBody body = requireNonNull(engine.ownBody(method));
    if (member.isNative() || body.flow().failure() != null) {
      flows.noteBlindSpot(
          method, Step.NOWHERE, member.isNative() ? "is native code" : "is not analysed");
      return;
    }
    Code code = file.code(method);
    for (int at = 0; at < code.size(); at++) {
      if (code.instruction(at) instanceof LdcInsnNode load && load.cst instanceof Handle) {
        flows.noteBlindSpot(method, at, "loads a method handle");
      }
    }
    for (int i = 0; i < own.arguments().size(); i++) {
      FlowVertex parameter = own.arguments().get(i);
      if (parameter != null) {
        values.put(i, parameter);
      }
    }
    body.flow().steps().forEach(this::define);
    for (int i = 0; i < body.links().size(); i++) {
      read(body.flow().steps().get(i), body.links().get(i));
    }
    if (!IdentityUses.add(code, member, body.flow(), values::get)) {
      flows.noteBlindSpot(method, Step.NOWHERE, "is too large to analyse");
    }
    if (types.isExposed(file, member)) {
      own.references()
          .forEach(
              parameter ->
                  parameter.arrives(method, 0, () -> "an object that unseen code may pass in"));
      Stream.ofNullable(own.result())
          .forEach(
              result ->
                  result.leaves(
                      method,
                      Step.NOWHERE,
                      () -> "returned by a method that unseen code may call"));
    }
  }

  private void define(Step step) {
    if (step instanceof Step.Call call && call.result() != Step.NONE) {
      values.put(
          call.result(),
          new FlowVertex(
              Objects.requireNonNullElse(
                  program.isApplicationClass(call.method().owner())
                      ? types.verified(call.method().resultType())
                      : call.method().resultType(),
                  Types.OBJECT)));
    } else if (step instanceof Step.Definition definition) {
      String type =
          step instanceof Step.Allocate made
              ? made.type()
              : step instanceof Step.Cast cast
                  ? cast.type()
                  : step instanceof Step.Shared shared
                      ? shared.exactType()
                      : step instanceof Step.Load load
                          ? types.verified(load.field().type())
                          : step instanceof Step.LoadStatic load
                              ? types.verified(load.field().type())
                              : null;
      values.put(
          definition.target(), new FlowVertex(Objects.requireNonNullElse(type, Types.OBJECT)));
    }
  }

  private void read(Step step, Link link) {
    FlowVertex.Located here = new FlowVertex.Located(method, step);
    if (step instanceof Step.Call call) {
      read(call, link, here);
    } else if (step instanceof Step.Allocate made) {
      madeAs(made.type(), made.target(), step.at());
    } else if (step instanceof Step.Shared shared && shared.exactType() != null) {
      madeAs(shared.exactType(), shared.target(), step.at());
    } else if (step instanceof Step.Shared shared) {
      value(shared.target()).arrives(method, step.at(), () -> "an exception or a constant");
    } else if (step instanceof Step.Merge merge) {
      Arrays.stream(merge.sources())
          .forEach(source -> FlowVertex.flow(values.get(source), value(merge.target()), null));
    } else if (step instanceof Step.Cast cast) {
      FlowVertex.flow(values.get(cast.source()), value(cast.target()), null);
    } else if (step instanceof Step.Load load && load.field().isElement()) {
      Stream.ofNullable(values.get(load.base()))
          .forEach(array -> value(load.target()).comesOutOf(array, here));
    } else if (step instanceof Step.Store store && store.field().isElement()) {
      value(store.value()).goesInto(value(store.base()), here);
    } else if (step instanceof Step.Load load) {
      flows.field(load.field(), here).flowsTo(value(load.target()), here);
      if (link instanceof Link.Field field
          && !program.isApplicationClass(field.declared().owner())
          && load.base() != Step.NONE) {
        value(load.target()).comesOutOf(value(load.base()), here);
      }
    } else if (step instanceof Step.LoadStatic load) {
      flows.field(load.field(), here).flowsTo(value(load.target()), here);
    } else if (step instanceof Step.Store store) {
      value(store.value()).flowsTo(flows.field(store.field(), here), here);
    } else if (step instanceof Step.StoreStatic store) {
      value(store.value()).flowsTo(flows.field(store.field(), here), here);
    } else if (step instanceof Step.Return exit) {
      FlowVertex.flow(values.get(exit.value()), own.result(), here);
    } else if (step instanceof Step.Throw exit) {
      Stream.ofNullable(values.get(exit.value()))
          .forEach(thrown -> thrown.leaves(method, step.at(), () -> "thrown"));
    }
  }

  private void madeAs(String className, int made, int at) {
    if (program.isApplicationClass(className)) {
      flows.vertexOf(className).flowsTo(value(made), null);
      flows.addAllocation(
          className,
          new ApplicationFlows.Start(
              value(made), new TraceStep(method, at, "allocates " + Types.display(className))));
    }
  }

  private void read(Step.Call call, Link link, FlowVertex.Located here) {
    MethodRef named = call.method();
    ApplicationFlows.Ports ports =
        new ApplicationFlows.Ports(
            Arrays.stream(call.arguments()).mapToObj(values::get).toList(),
            values.get(call.result()));
    Member resolved = link instanceof Link.Escapes ? null : program.hierarchy().resolve(named);
    MethodRef declared = declarationOf(named);
    if (!program.isApplicationClass(declared.owner()) && engine.unseen().mayRun(method)) {
      flows.reflection.call(declared, () -> patternAt(call.at()), ports.result(), here);
    }
    if (call.dispatch() == Step.Dispatch.DYNAMIC) {
      flows.noteBlindSpot(method, call.at(), "is linked by " + named.shortName());
    } else if (resolved == null) {
      JdkCalls.unknown(named, "which is unknown code", ports.references(), ports.result(), here);
    } else if (call.dispatch() == Step.Dispatch.VIRTUAL) {
      flows.virtualCall(ports, resolved, named, here);
    } else {
      flows.call(ports, ((Link.Direct) link).target().method(), here);
    }
  }

  private MethodRef declarationOf(MethodRef named) {
    Member resolved = program.hierarchy().resolve(named);
    return resolved == null ? named : resolved.ref();
  }

  private MemberPattern patternAt(int at) {
    Code code = file.code(method);
    OperandSources operands =
        OperandSources.of(code, requireNonNull(engine.ownBody(method)).flow());
    return operands == null
        ? MemberPattern.ANY
        : MemberPattern.of(code, at, operands, this::classAbove);
  }

  private @Nullable String classAbove(int value) {
    FlowVertex vertex = values.get(value);
    String type = types.verified(vertex == null ? null : vertex.type);
    return program.isApplicationClass(type) ? type : null;
  }

  private FlowVertex value(int value) {
    return requireNonNull(values.get(value));
  }
}
