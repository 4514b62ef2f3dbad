package dev.moat.ipo;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import dev.moat.callgraph.Bodies;
import dev.moat.callgraph.Dispatcher;
import dev.moat.callgraph.Unit;
import dev.moat.program.Hierarchy;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Member;
import dev.moat.program.flow.Flow;
import dev.moat.program.flow.FlowBuilder;
import dev.moat.program.flow.Route;
import dev.moat.program.flow.Step;
import dev.moat.program.lower.Lowering;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import dev.moat.summaries.model.Models;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/** The flow of every method: from its model if it has one, and else lowered once from its code. */
public final class Flows implements Bodies {
  private static final Flow NATIVE = Flow.failed(Route.NATIVE, "it is native");

  private final Hierarchy hierarchy;
  private final Models models;
  private final Map<MethodRef, Supplier<Flow>> lowered = new ConcurrentHashMap<>();

  Flows(Hierarchy hierarchy, Models models) {
    this.hierarchy = hierarchy;
    this.models = models;
  }

  @Override
  public Flow flow(Unit unit) {
    Member declared = hierarchy.program().declaration(unit.method());
    Member member = declared != null ? declared : requireNonNull(modelled(unit.method()));
    Flow modelled = models.flow(member, hierarchy);
    if (modelled != null) {
      return modelled;
    }
    if (unit.method().equals(Dispatcher.CLONE) && unit.receiver() != null) {
      return shallowCopy(unit.receiver());
    }
    return member.isNative() ? NATIVE : code(member.ref());
  }

  @Override
  public @Nullable Member modelled(MethodRef method) {
    return models.declaration(method);
  }

  /** The flow that a method's own verdicts come from: its code, even if callers see a model. */
  Flow own(Member member) {
    if (member.isAbstract()) {
      return anyImplementation(member);
    }
    return member.isNative() ? flow(Unit.of(member.ref())) : code(member.ref());
  }

  /** The lowered code of a method that has some. */
  Flow code(MethodRef method) {
    return lowered.computeIfAbsent(method, key -> Suppliers.memoize(() -> lower(key))).get();
  }

  private Flow lower(MethodRef method) {
    return Lowering.lower(requireNonNull(hierarchy.program().find(method.owner())).code(method));
  }

  /** What {@code Object.clone} does to an object of a known class. */
  private Flow shallowCopy(String type) {
    Hierarchy.Ancestry ancestry = hierarchy.ancestry(type);
    if (!ancestry.rooted()) {
      return NATIVE;
    }
    List<FieldRef> fields =
        new ArrayList<>(Types.isArray(type) ? List.of(FieldRef.ELEMENT) : List.of());
    for (ClassFile file : ancestry.chain()) {
      file.fields()
          .forEach(
              (field, access) -> {
                if ((access & Opcodes.ACC_STATIC) == 0
                    && Types.ofDescriptor(field.descriptor()) != null) {
                  fields.add(field);
                }
              });
    }
    FlowBuilder flow = new FlowBuilder(1);
    int copy = flow.newValue();
    flow.allocate(Step.NOWHERE, copy, type);
    fields.forEach(
        field -> flow.store(Step.NOWHERE, copy, field, flow.load(Step.NOWHERE, 0, field)));
    flow.add(new Step.Return(Step.NOWHERE, copy));
    return flow.build();
  }

  /** An abstract method does whatever a virtual call of it may do. */
  private static Flow anyImplementation(Member member) {
    @Nullable String[] types = member.parameterTypes();
    FlowBuilder flow = new FlowBuilder(types.length);
    int[] arguments =
        IntStream.range(0, types.length).map(i -> types[i] == null ? Step.NONE : i).toArray();
    int result = member.ref().resultType() == null ? Step.NONE : flow.newValue();
    flow.call(Step.NOWHERE, Step.Dispatch.VIRTUAL, member.ref(), arguments, result, List.of());
    flow.add(new Step.Return(Step.NOWHERE, result));
    return flow.build();
  }
}
