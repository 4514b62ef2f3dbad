package dev.moat.local.run;

import dev.moat.callgraph.Targets;
import dev.moat.callgraph.Unit;
import dev.moat.ipo.query.TargetsOnClass;
import dev.moat.ipo.query.TargetsOnType;
import dev.moat.local.state.Thing;
import dev.moat.local.state.Value;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The receivers of a virtual call, sorted by what they run.
 *
 * @param unknown those whose code is not known, or not worth following since it is given nothing
 *     local
 */
record Receivers(Map<Unit, Value> byTarget, Value unknown) {
  static Receivers of(Run run, MethodRef method, Value[] arguments) {
    boolean passesLocal = run.observer != null;
    for (int i = 1; i < arguments.length; i++) {
      passesLocal |= run.memory.hasLocal(arguments[i]);
    }
    Map<Unit, Value> byTarget = new LinkedHashMap<>();
    Value unknown = Value.NOTHING;
    for (Thing receiver : arguments[0].things()) {
      Targets targets;
      if (!receiver.isObject()) {
        targets = Targets.NONE;
      } else if (receiver.isExact() || Types.isArray(receiver.type())) {
        targets = run.facts.ask(new TargetsOnClass(receiver.type(), method));
      } else {
        targets =
            passesLocal
                ? run.facts.ask(new TargetsOnType(receiver.type(), method))
                : Targets.UNKNOWN;
      }
      unknown = targets.known() ? unknown : unknown.with(receiver);
      for (int i = 0; i < targets.units().size(); i++) {
        byTarget.merge(targets.units().get(i), Value.of(receiver), Value::join);
      }
    }
    return new Receivers(byTarget, unknown);
  }
}
