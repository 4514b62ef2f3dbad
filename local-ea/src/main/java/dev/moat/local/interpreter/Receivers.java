package dev.moat.local.interpreter;

import dev.moat.callgraph.MethodContext;
import dev.moat.callgraph.Targets;
import dev.moat.ipo.query.TargetsByTypeFlow;
import dev.moat.ipo.query.TargetsByTypeFlow.Allowance;
import dev.moat.ipo.query.TargetsOnClass;
import dev.moat.ipo.query.TargetsOnType;
import dev.moat.local.state.AbstractObject;
import dev.moat.local.state.AbstractValue;
import dev.moat.program.flow.CallId;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The receivers of a virtual call, sorted by what they run.
 *
 * @param unknown those whose code is not known, or not worth following since it is given nothing
 *     local
 */
record Receivers(Map<MethodContext, AbstractValue> byTarget, AbstractValue unknown) {
  static Receivers of(
      AbstractInterpreter interpreter,
      MethodRef method,
      List<CallId> calls,
      AbstractValue[] arguments) {
    boolean passesLocal = interpreter.listener != null;
    for (int i = 1; i < arguments.length; i++) {
      passesLocal |= interpreter.rules.hasLocal(arguments[i]);
    }
    Map<MethodContext, AbstractValue> byTarget = new LinkedHashMap<>();
    AbstractValue unknown = AbstractValue.NOTHING;
    for (AbstractObject receiver : arguments[0].objects()) {
      Targets targets;
      if (!receiver.isObject()) {
        targets = Targets.NONE;
      } else if (receiver.isExact() || Types.isArray(receiver.type())) {
        targets = interpreter.facts.ask(new TargetsOnClass(receiver.type(), method));
      } else {
        targets =
            passesLocal
                ? interpreter.facts.ask(new TargetsOnType(receiver.type(), method))
                : Targets.UNKNOWN;
        if (passesLocal || method.resultType() != null) {
          targets =
              new TargetsByTypeFlow(
                      method,
                      calls,
                      null,
                      passesLocal || interpreter.isDeep() ? Allowance.ALL : Allowance.FIELDS)
                  .narrow(targets, interpreter.facts);
        }
      }
      unknown = targets.known() ? unknown : unknown.with(receiver);
      for (int i = 0; i < targets.contexts().size(); i++) {
        byTarget.merge(targets.contexts().get(i), AbstractValue.of(receiver), AbstractValue::join);
      }
    }
    return new Receivers(byTarget, unknown);
  }
}
