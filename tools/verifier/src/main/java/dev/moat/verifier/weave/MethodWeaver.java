package dev.moat.verifier.weave;

import dev.moat.verifier.format.Claim;
import dev.moat.verifier.probe.Call;
import dev.moat.verifier.probe.CapturedSite;
import dev.moat.verifier.probe.MethodProbe;
import dev.moat.verifier.probe.Source;
import dev.moat.verifier.weave.InsertedCode.Hook;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;
import org.objectweb.asm.tree.analysis.BasicValue;
import org.objectweb.asm.tree.analysis.Frame;

/** Puts hooks into one method. The method stays as it was if that turns out to be unsupported. */
final class MethodWeaver {
  private final ParsedClass type;
  private final MethodNode method;
  private final MethodFrames flow;
  private final Insertions edits = new Insertions();
  private @Nullable LiveReferences liveness;

  MethodWeaver(ParsedClass type, MethodNode method) throws Unsupported {
    this.type = type;
    this.method = method;
    this.flow = new MethodFrames(type.node.name, method);
  }

  /** A method outside the inputs has no probe, and only shows what its origins make. */
  void weave(Map<Integer, CapturedSite> origins, @Nullable MethodProbe probe) throws Unsupported {
    for (Map.Entry<Integer, CapturedSite> origin : origins.entrySet()) {
      for (AllocationPoint point :
          AllocationPoint.ofOrigin(type.at(method, origin.getKey()), flow)) {
        edits
            .after(point.after())
            .add(point.fetch())
            .push(origin.getValue().number)
            .call(Hook.ORIGINATED);
      }
    }
    if (probe == null) {
      edits.applyTo(method.instructions);
    } else {
      Envelope envelope = new Envelope(flow, (type.node.version & 0xffff) >= Opcodes.V1_6);
      // Whatever else stands before the first instruction of a handler must come after this.
      if (!probe.calls.isEmpty()) {
        handlers(envelope.token);
      }
      for (Source site : probe.sites.values()) {
        site(site, envelope.token);
      }
      for (Map.Entry<Integer, Call> call : probe.calls.entrySet()) {
        call(type.at(method, call.getKey()), call.getValue(), envelope);
      }
      envelope.wrap(probe.number, edits);
    }
    method.maxStack += InsertedCode.STACK;
  }

  private void handlers(int token) {
    method.tryCatchBlocks.stream()
        .map(block -> pastOwnRange(block.handler))
        .distinct()
        .forEach(first -> edits.before(first).load(token).call(Hook.CAUGHT));
  }

  /**
   * The handler of a synchronized block guards its own first instructions. A hook among them that
   * overflowed the stack would be tried again for ever.
   */
  private AbstractInsnNode pastOwnRange(LabelNode handler) {
    InsnList code = method.instructions;
    AbstractInsnNode instruction = MethodFrames.real(handler);
    while ((instruction instanceof VarInsnNode || instruction.getOpcode() == Opcodes.MONITOREXIT)
        && flow.handlers.get(code.indexOf(instruction)).get(code.indexOf(handler))) {
      instruction = MethodFrames.real(instruction.getNext());
    }
    return instruction;
  }

  private void site(Source site, int token) throws Unsupported {
    AbstractInsnNode instruction = type.at(method, site.verdict.place().offset());
    for (AllocationPoint point : AllocationPoint.ofSite(instruction, site.verdict.type(), flow)) {
      edits
          .after(point.after())
          .add(point.fetch())
          .push(site.number)
          .load(token)
          .call(Hook.MADE)
          .store(token);
    }
    site.parts = AllocationPoint.parts(instruction);
    if (site.claims(Claim.ITERATION)) {
      clearDeadLocals(instruction).push(site.number).load(token).call(Hook.AGAIN);
    }
  }

  private void call(AbstractInsnNode instruction, Call call, Envelope envelope) throws Unsupported {
    if (!(instruction instanceof MethodInsnNode || instruction instanceof InvokeDynamicInsnNode)) {
      throw new Unsupported(AllocationPoint.MISMATCH);
    }
    if (!envelope.covers(instruction)) {
      return;
    }
    if (call.captures.stream().anyMatch(capture -> capture.claims(Claim.ITERATION))) {
      clearDeadLocals(instruction);
    }
    int token = envelope.token;
    edits.before(instruction).push(call.number).load(token).call(Hook.CALLING).store(token);
    edits.after(instruction).load(token).call(Hook.RETURNED);
  }

  /** The interpreter keeps what a local refers to, whether or not it will be read again. */
  private InsertedCode clearDeadLocals(AbstractInsnNode instruction) {
    if (liveness == null) {
      liveness = new LiveReferences(flow);
    }
    InsertedCode code = edits.before(instruction);
    Frame<BasicValue> frame = flow.before(instruction);
    for (int local = 0; frame != null && local < frame.getLocals(); local++) {
      if (frame.getLocal(local).equals(BasicValue.REFERENCE_VALUE)
          && !liveness.isLiveBefore(instruction, local)) {
        code.clear(local);
      }
    }
    return code;
  }
}
