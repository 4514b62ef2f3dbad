package dev.moat.program.classfile;

import java.util.ArrayList;
import java.util.List;
import org.objectweb.asm.ConstantDynamic;
import org.objectweb.asm.Handle;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;

/** The method handles among the constants of an instruction, its bootstrap method first. */
public final class Handles {
  private Handles() {}

  public static List<Handle> in(AbstractInsnNode instruction) {
    if (!(instruction instanceof InvokeDynamicInsnNode || instruction instanceof LdcInsnNode)) {
      return List.of();
    }
    List<Handle> handles = new ArrayList<>(0);
    add(
        instruction instanceof InvokeDynamicInsnNode call
            ? new ConstantDynamic(call.name, call.desc, call.bsm, call.bsmArgs)
            : ((LdcInsnNode) instruction).cst,
        handles);
    return handles;
  }

  private static void add(Object constant, List<Handle> handles) {
    if (constant instanceof Handle handle) {
      handles.add(handle);
    } else if (constant instanceof ConstantDynamic dynamic) {
      handles.add(dynamic.getBootstrapMethod());
      for (int i = 0; i < dynamic.getBootstrapMethodArgumentCount(); i++) {
        add(dynamic.getBootstrapMethodArgument(i), handles);
      }
    }
  }
}
