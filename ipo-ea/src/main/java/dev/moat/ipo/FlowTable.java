package dev.moat.ipo;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.BodySource;
import dev.moat.callgraph.Dispatcher;
import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.MethodContext;
import dev.moat.ipo.reuse.ResultCache;
import dev.moat.program.Hierarchy;
import dev.moat.program.classfile.BodyHash;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Member;
import dev.moat.program.codec.Digest;
import dev.moat.program.codec.Encoder;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.flow.Flow;
import dev.moat.program.flow.FlowBuilder;
import dev.moat.program.flow.FlowCodec;
import dev.moat.program.flow.Step;
import dev.moat.program.memo.Memo;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import dev.moat.summaries.model.Models;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/** The flow of every method: from its model if it has one, and else lowered once from its code. */
final class FlowTable implements BodySource {
  private static final Flow NATIVE = Flow.failed(EscapeRoute.NATIVE, "it is native");

  private final Hierarchy hierarchy;
  private final Models models;
  private final Supplier<Dispatcher> dispatcher;
  private final ResultCache resultCache;
  private final Memo<MethodRef, Supplier<Lowered>> lowered;

  private final Memo<MethodContext, Digest> linkedHashes;

  /** The hash is null if there is no cache. */
  private record Lowered(Flow flow, @Nullable Digest bodyHash) {}

  FlowTable(
      Hierarchy hierarchy,
      Models models,
      ResultCache resultCache,
      Supplier<Dispatcher> dispatcher) {
    this.dispatcher = dispatcher;
    this.hierarchy = hierarchy;
    this.models = models;
    this.resultCache = resultCache;
    this.lowered = new Memo<>(hierarchy.program().memos());
    this.linkedHashes = new Memo<>(hierarchy.program().memos());
  }

  @Override
  public Member member(MethodContext context) {
    Member declared = hierarchy.program().declaration(context.method());
    int access = Opcodes.ACC_PUBLIC | (context.receiver() == null ? Opcodes.ACC_STATIC : 0);
    return declared != null ? declared : new Member(context.method(), access);
  }

  @Override
  public Flow flow(MethodContext context) {
    Member member = member(context);
    if (context.joinedBelow() != null) {
      List<MethodContext> targets = dispatcher.get().joined(context).contexts();
      return anyOf(
          member, Step.Dispatch.SPECIAL, targets.stream().map(MethodContext::method).toList());
    }
    Flow modelled = models.flow(member, hierarchy);
    if (modelled != null) {
      return modelled;
    }
    if (context.method().equals(Dispatcher.CLONE) && context.receiver() != null) {
      return shallowCopy(context.receiver());
    }
    return member.isNative() ? NATIVE : code(member.ref());
  }

  @Override
  public boolean isModelled(MethodRef method) {
    return models.covers(method);
  }

  @Override
  public boolean givesAllAway(MethodRef method) {
    return models.givesAllAway(method);
  }

  /** The flow that a method's own verdicts come from: its code, even if callers see a model. */
  Flow own(Member member) {
    if (member.isAbstract()) {
      // An abstract method does whatever a virtual call of it may do.
      return anyOf(member, Step.Dispatch.VIRTUAL, List.of(member.ref()));
    }
    return member.isNative() ? flow(MethodContext.of(member.ref())) : code(member.ref());
  }

  @Override
  public Flow code(MethodRef method) {
    return lowered(method).flow();
  }

  @SuppressWarnings("ReferenceEquality") // An equal flow from a model is still not the code.
  boolean isCode(LinkedBody body) {
    MethodRef method = body.member().ref();
    Supplier<Lowered> known = lowered.find(method);
    return known != null && known.get().flow() == body.flow();
  }

  /** The hash of a body of the call graph together with its links. */
  Digest linkedHash(LinkedBody body) {
    return linkedHashes.get(body.context(), () -> ResultCache.hashWithLinks(body, hash(body)));
  }

  /** The body hash if the flow is lowered code, and otherwise a hash of the flow itself. */
  Digest hash(LinkedBody body) {
    Member member = body.member();
    if (isCode(body)) {
      return requireNonNull(lowered(member.ref()).bodyHash());
    }
    return FlowCodec.write(body.flow(), new Encoder().method(member.ref()).flag(member.isStatic()))
        .toDigest();
  }

  void forget(MethodRef method) {
    lowered.remove(method);
    linkedHashes.removeIf(context -> context.method().equals(method));
  }

  private Lowered lowered(MethodRef method) {
    Supplier<Lowered> known = lowered.find(method);
    return (known != null
            ? known
            : lowered.compute(method, () -> hierarchy.program().memos().once(() -> lower(method))))
        .get();
  }

  private Lowered lower(MethodRef method) {
    Code code = requireNonNull(hierarchy.program().find(method.owner())).code(method);
    Digest bodyHash = resultCache.hasCache() ? BodyHash.of(code) : null;
    return new Lowered(resultCache.flow(code, bodyHash), bodyHash);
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
                if ((access & Opcodes.ACC_STATIC) == 0 && field.type() != null) {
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

  /** The flow of a method that passes its arguments to any of some others. */
  private static Flow anyOf(Member member, Step.Dispatch dispatch, List<MethodRef> callees) {
    @Nullable String[] types = member.parameterTypes();
    FlowBuilder flow = new FlowBuilder(types.length);
    int[] arguments =
        IntStream.range(0, types.length).map(i -> types[i] == null ? Step.NONE : i).toArray();
    for (MethodRef callee : callees) {
      int result = member.ref().resultType() == null ? Step.NONE : flow.newValue();
      flow.call(Step.NOWHERE, dispatch, callee, arguments, result, List.of());
      flow.add(new Step.Return(Step.NOWHERE, result));
    }
    return flow.build();
  }
}
