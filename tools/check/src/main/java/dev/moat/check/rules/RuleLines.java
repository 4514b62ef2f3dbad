package dev.moat.check.rules;

import dev.moat.api.MethodId;
import java.util.List;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.MethodNode;

/** Writes the lines of a rule file that would excuse an allocation. */
public record RuleLines(Declarations declarations) {
  /** Excuses the calls of a method anywhere below another. */
  public String under(MethodId called, MethodId caller) {
    MethodId declared = declaration(called);
    // The inside of a library changes with its version, and a stale line must not stop a build.
    boolean foreign = !declarations.structure().inputClasses().contains(declared.className());
    return line(declared, RuleFile.UNDER, caller, foreign);
  }

  /** Excuses the calls that the code of one method makes of another. */
  public String at(MethodId called, MethodId caller) {
    return line(declaration(called), RuleFile.AT, caller, false);
  }

  /** Whether a line can name a method, as it cannot one of a missing class. */
  public boolean canName(MethodId called) {
    return !namesakes(declaration(called)).isEmpty();
  }

  private MethodId declaration(MethodId called) {
    return declarations.structure().resolve(called).orElse(called);
  }

  private String line(MethodId called, String place, MethodId caller, boolean optional) {
    return WordLine.of(
            List.of(Demand.IGNORE_ALLOCATION.word(), target(called), place, target(caller)))
        + (optional ? " " + RuleFile.OPTIONAL : "");
  }

  private String target(MethodId method) {
    List<MethodNode> namesakes = namesakes(method);
    boolean ambiguous =
        namesakes.size() > 1 || (declarations.access(method) & Opcodes.ACC_BRIDGE) != 0;
    return method.className() + "#" + method.name() + (ambiguous ? method.descriptor() : "");
  }

  private List<MethodNode> namesakes(MethodId method) {
    return declarations.outline(method.className()).stream()
        .flatMap(file -> file.methods.stream())
        .filter(other -> other.name.equals(method.name()))
        .toList();
  }
}
