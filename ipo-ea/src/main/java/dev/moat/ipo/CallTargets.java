package dev.moat.ipo;

import dev.moat.callgraph.Dispatcher;
import dev.moat.callgraph.MethodContext;
import dev.moat.callgraph.Targets;
import dev.moat.callgraph.types.ClassSet;
import dev.moat.callgraph.types.Typing;
import dev.moat.program.classfile.Member;
import dev.moat.program.flow.CallId;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.MethodRef;
import java.util.List;

/**
 * The code that a virtual call may really run. The escape passes may take a model for the overrides
 * that they cannot see. Here those are unknown code, and joined targets are listed one by one.
 */
public record CallTargets(Engine engine) {
  /** The targets on any object of a type. */
  public Targets onType(String type, MethodRef method) {
    Dispatcher dispatcher = engine.dispatcher();
    Targets found = dispatcher.implementations(type, method);
    if (!found.known()) {
      List<MethodContext> join = dispatcher.joinedOnType(type, method).contexts();
      found =
          join.size() == 1 && join.get(0).joinedBelow() != null
              ? dispatcher.joined(join.get(0))
              : found;
    }
    return found.contexts().stream().anyMatch(this::standsIn) ? Targets.UNKNOWN : found;
  }

  /** What type flow knows of the receiver of a call in the program's own code. */
  public ClassSet receivers(MethodRef caller, Step.Call call, Typing typing) {
    return call.at() == Step.NOWHERE || engine.program().isJdkClass(caller.owner())
        ? ClassSet.SATURATED
        : engine.typeFlow().receivers(List.of(CallId.of(caller, call)), null, typing);
  }

  /** Whether a target is only the model of an abstract or a missing method. */
  public boolean standsIn(MethodContext target) {
    Member member = engine.program().declaration(target.method());
    return member == null || member.isAbstract();
  }
}
