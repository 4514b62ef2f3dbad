package dev.moat.effects.identity;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.Link;
import dev.moat.callgraph.LinkedBody;
import dev.moat.ipo.Engine;
import dev.moat.ipo.trace.TraceStep;
import dev.moat.program.Program;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Member;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Adds the steps of one method to {@link ApplicationFlows}. */
final class BodyFlows {
  /** These make objects that no instruction of the application is seen to make. */
  private static final Pattern MAKERS =
      Pattern.compile("java/lang/Class#newInstance|java/util/ServiceLoader|java/lang/invoke/");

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
    if (body.flow().failure() != null) {
      blind(Step.NOWHERE, "is not analysed");
      return;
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
    if (!IdentityUses.add(file.code(method), member, body.flow(), values::get)) {
      blind(Step.NOWHERE, "is too large to analyse");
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

  private void blind(int at, String text) {
    flows.noteBlindSpot(new TraceStep(method, at, text + ", and so may get at any object"));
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
      madeAs(made.type(), made.target());
      flows.addAllocation(
          made.type(),
          new ApplicationFlows.Start(
              value(made.target()),
              new TraceStep(method, step.at(), "allocates " + Types.display(made.type()))));
    } else if (step instanceof Step.Shared shared && shared.exactType() != null) {
      madeAs(shared.exactType(), shared.target());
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

  private void madeAs(String className, int made) {
    if (program.isApplicationClass(className)) {
      flows.vertexOf(className).flowsTo(value(made), null);
    }
  }

  private void read(Step.Call call, Link link, FlowVertex.Located here) {
    MethodRef named = call.method();
    ApplicationFlows.Ports ports =
        new ApplicationFlows.Ports(
            Arrays.stream(call.arguments()).mapToObj(values::get).toList(),
            values.get(call.result()));
    Member resolved = link instanceof Link.Escapes ? null : program.hierarchy().resolve(named);
    if (MAKERS.matcher(named.owner() + "#" + named.name()).lookingAt()) {
      blind(call.at(), "calls " + named.shortName());
    } else if (resolved == null) {
      JdkCalls.unknown(named, "which is unknown code", ports.references(), ports.result(), here);
    } else if (call.dispatch() == Step.Dispatch.VIRTUAL) {
      flows.virtualCall(ports, resolved, named, here);
    } else {
      flows.call(ports, ((Link.Direct) link).target().method(), here);
    }
  }

  private FlowVertex value(int value) {
    return requireNonNull(values.get(value));
  }
}
