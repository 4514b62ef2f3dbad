package dev.moat.callgraph.reach;

import dev.moat.bytecode.BoxTypes;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ConstantDynamic;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;

/** The boxes that the JDK makes for a pattern switch. */
final class BoxAllocations {
  /** {@code Integer.valueOf} keeps this many boxes, counted from 0. */
  private static final int CACHED_INDEXES = 128;

  private BoxAllocations() {}

  /**
   * The class of a box that a call linked by {@code SwitchBootstraps} makes each time: for a
   * primitive selector, for a label that it compares by {@code equals}, or for the index of an enum
   * constant among the labels.
   */
  static @Nullable String madeBySwitch(InvokeDynamicInsnNode call) {
    Type[] parameters = Type.getArgumentTypes(call.desc);
    if (parameters.length > 0 && BoxTypes.BOX_OF.get(parameters[0]) != null) {
      return BoxTypes.BOX_OF.get(parameters[0]);
    }
    for (Object label : call.bsmArgs) {
      if (label instanceof Long || label instanceof Float || label instanceof Double) {
        return Type.getInternalName(label.getClass());
      }
    }
    boolean byName = call.bsm.getName().equals("enumSwitch");
    long constants =
        Arrays.stream(call.bsmArgs)
            .filter(label -> byName ? label instanceof String : label instanceof ConstantDynamic)
            .count();
    return constants > CACHED_INDEXES ? BoxTypes.BOX_OF.get(Type.INT_TYPE) : null;
  }
}
