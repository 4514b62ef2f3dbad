package dev.moat.workspace;

import static java.util.Objects.requireNonNull;

import dev.moat.program.classfile.BodyHash;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Member;
import dev.moat.program.codec.Digest;
import dev.moat.program.edit.BodyAssembler;
import dev.moat.program.edit.JimpleNames;
import dev.moat.program.edit.compare.BodyComparison;
import org.jspecify.annotations.Nullable;
import sootup.core.model.Body;

/**
 * A client's body as bytecode, with the code that it is held against.
 *
 * @param written the method's code in its class file, before any body took its place
 * @param comparison null if the body is taken as it is
 */
record ClientBody(
    Member member,
    BodyAssembler.Assembly assembly,
    Code code,
    Code written,
    @Nullable BodyComparison comparison) {

  /**
   * Assembles a body and compares it.
   *
   * @param editsMeant whether the client says that it is meant to differ
   * @param installed the body that has replaced the method's code, if any has
   */
  static ClientBody of(
      Analysis analysis, Body body, boolean editsMeant, @Nullable ClientBody installed) {

    Member member = analysis.member(JimpleNames.method(body.getMethodSignature()));
    ClassFile owner = requireNonNull(analysis.classOf(member.ref().owner()));
    BodyAssembler.Assembly assembly = BodyAssembler.alone(owner, member, body);

    Code code = owner.withBytes(assembly.bytes()).code(member.ref());
    Code written = installed == null ? owner.written(member.ref()) : installed.written;
    boolean meant =
        editsMeant
            || written.size() == 0
            || (installed != null && installed.declaresMeant(BodyHash.of(code)));
    return new ClientBody(
        member, assembly, code, written, meant ? null : BodyComparison.of(written, code));
  }

  private boolean declaresMeant(Digest hash) {
    return comparison == null && BodyHash.of(code).equals(hash);
  }

  /**
   * Whether it may do something that the class file does not, by a client's edit.
   *
   * @param fromFrontend whether SootUp built it, so that other operands are SootUp's mistake
   */
  boolean seemsEdited(boolean fromFrontend) {
    return comparison == null
        || comparison.adds()
        || (comparison.lostFlow() != null && !fromFrontend);
  }

  /** The same, assembled into its whole class: unknown code, if it lacks a flow. */
  ClientBody safeToInstall(ClassFile owner, Body body) {
    String lost = comparison == null ? null : comparison.lostFlow();
    return new ClientBody(
        member, BodyAssembler.replace(owner, member, body, lost), code, written, comparison);
  }
}
