package dev.moat.optimizer.ir;

import com.google.common.collect.LinkedHashMultimap;
import com.google.common.collect.SetMultimap;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** The users of each value, in the order of the graph. A snapshot: any edit outdates it. */
public final class UseLists {
  /** One input of one node. */
  public record Input(IrNode user, int position) {
    /** Where the value is needed. */
    public Block block() {
      return user.blockOfUse(position);
    }
  }

  private final SetMultimap<IrNode, Input> uses = LinkedHashMultimap.create();

  public UseLists(Graph graph) {
    for (IrNode user : graph.nodes()) {
      for (int i = 0; i < user.inputs.size(); i++) {
        if (!user.input(i).isConstant()) {
          uses.put(user.input(i), new Input(user, i));
        }
      }
    }
  }

  public Set<Input> of(IrNode value) {
    return uses.get(value);
  }

  /** The uses of a value, looking through the users that only hand it on, such as casts. */
  public List<Input> through(IrNode value, Predicate<IrNode> forwards) {
    return ControlPaths.closure(
            List.of(value), alias -> of(alias).stream().map(Input::user).filter(forwards).toList())
        .stream()
        .flatMap(alias -> of(alias).stream())
        .filter(use -> !forwards.test(use.user()))
        .toList();
  }
}
