package dev.moat.workspace;

import dev.moat.local.CheckedBody;
import dev.moat.local.Refiner;
import dev.moat.local.facts.MethodDetails;
import dev.moat.program.classfile.Member;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;
import sootup.core.jimple.common.Local;
import sootup.core.jimple.common.stmt.Stmt;

/**
 * What the local pass knows of a body, and how its client names the parts of that body.
 *
 * @param own the same of the program's own code; null unless the body does just what that does
 * @param originals for an operation of the body, its ordinal in that code, or -1
 */
public record RefinedBody<S, V>(
    Member member,
    CheckedBody checked,
    Naming<S, V> naming,
    @Nullable MethodDetails own,
    IntUnaryOperator originals) {
  /**
   * Holds a client's body against the class file.
   *
   * @param replaced whether some body has taken the place of the method's code
   */
  static RefinedBody<Stmt, Local> of(Analysis analysis, ClientBody body, boolean replaced) {
    Refiner refiner = analysis.refiner();
    Member member = body.member();
    CheckedBody checked = new CheckedBody(refiner.detailsOfClient(member, body.code()), null);
    MethodDetails own = null;
    Map<Integer, Integer> originals = new HashMap<>();
    if (body.comparison() != null) {
      MethodDetails file =
          replaced
              ? refiner.detailsOfClient(member, body.written())
              : refiner.details(analysis.code(member.ref()));
      checked = CheckedBody.of(member, checked.details(), file, body.comparison());
      if (!replaced && checked.lostFlow() == null && !body.comparison().adds()) {
        own = file;
        originals.putAll(body.comparison().originals());
      }
    }
    return new RefinedBody<>(
        member,
        checked,
        new Naming.Jimple(body.code(), body.assembly()),
        own,
        at -> originals.getOrDefault(at, -1));
  }
}
