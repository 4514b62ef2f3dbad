package dev.moat.local.code;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.Link;
import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.MethodContext;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Member;
import dev.moat.program.classfile.Site;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.FieldRef;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;

/** The code of one method context, ready to be interpreted. Instructions are named by ordinal. */
public final class MethodCode {
  private final LinkedBody body;
  private final Code code;
  private final ControlFlow control;
  private final @Nullable Link[] links;
  private final @Nullable FieldRef[] fields;
  private final @Nullable CallSite[] calls;

  private boolean followable = true;

  public MethodCode(LinkedBody body, Code code) {
    this.body = body;
    this.code = code;
    this.control = new ControlFlow(code);
    this.links = new Link[code.size()];
    this.fields = new FieldRef[code.size()];
    this.calls = new CallSite[code.size()];
    List<Step> steps = body.flow().steps();
    for (int i = 0; i < steps.size(); i++) {
      Step step = steps.get(i);
      if (step instanceof Step.Call
          || step instanceof Step.LoadStatic
          || (step instanceof Step.Allocate && mayHaveFinalizer(step.at()))) {
        links[step.at()] = body.links().get(i);
      }
    }
    for (int at = 0; at < code.size(); at++) {
      decode(at);
    }
  }

  private boolean mayHaveFinalizer(int allocation) {
    return code.instruction(allocation).getOpcode() == Opcodes.NEW
        || code.lambda(allocation) != null;
  }

  private void decode(int at) {
    AbstractInsnNode instruction = code.instruction(at);
    calls[at] = CallSite.of(instruction);
    if (instruction instanceof FieldInsnNode field) {
      fields[at] = FieldRef.of(field);
    } else if (instruction instanceof InvokeDynamicInsnNode call) {
      followable &= links[at] == null || Site.at(at, call) != null;
    }
  }

  public MethodContext context() {
    return body.context();
  }

  public Member member() {
    return body.member();
  }

  public Code code() {
    return code;
  }

  public ControlFlow control() {
    return control;
  }

  /** False if its summary knows more than its instructions show, as for the methods of records. */
  public boolean isWorthInlining() {
    return followable && !control.hasSubroutines();
  }

  /** The link of a call, an allocation or a read of a static field. */
  public @Nullable Link link(int at) {
    return links[at];
  }

  /** The field as an instruction names it. */
  public FieldRef field(int at) {
    return requireNonNull(fields[at]);
  }

  /** The call that an instruction makes, or null if it is no call. */
  public @Nullable CallSite call(int at) {
    return calls[at];
  }
}
