package dev.moat.optimizer.classes;

import dev.moat.bytecode.Jumps;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.analysis.Analyzer;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.BasicValue;
import org.objectweb.asm.tree.analysis.Frame;

/**
 * The classes that the JVM loads to verify a method (JVMS 4.10), whether or not the code ever runs.
 *
 * <pre>{@code
 * Sink sink = new Adapter();  // loads Sink, and Adapter unless Sink is an interface
 * catch (AdapterError e)      // loads AdapterError
 * }</pre>
 */
final class VerifierLoads extends TypeChecker {
  /** Stands for whatever code loads that cannot be followed. No class has this name. */
  static final String UNKNOWN = "an unknown type;";

  /** Following code takes a frame for each instruction, and an edge from it to each handler. */
  private static final long MAX_SLOTS_AND_EDGES = 8_000_000;

  private static final Map<Object, BasicValue> FIXED_ENTRIES =
      Map.of(
          Opcodes.INTEGER, BasicValue.INT_VALUE,
          Opcodes.LONG, BasicValue.LONG_VALUE,
          Opcodes.FLOAT, BasicValue.FLOAT_VALUE,
          Opcodes.DOUBLE, BasicValue.DOUBLE_VALUE,
          Opcodes.NULL, new BasicValue(NULL_TYPE));

  private final Classes classes;
  private final String owner;
  private final MethodNode method;
  private final SortedSet<String> loaded = new TreeSet<>();
  private final Map<LabelNode, Frame<BasicValue>> stackMaps = new HashMap<>();

  private VerifierLoads(Classes classes, String owner, MethodNode method) {
    super(classes);
    this.classes = classes;
    this.owner = owner;
    this.method = method;
  }

  /** The method's stack maps, if it has any, must be expanded. */
  static Set<String> of(MethodNode method, String owner, Classes classes) {
    int width = method.maxLocals + method.maxStack + method.tryCatchBlocks.size();
    if ((long) width * method.instructions.size() > MAX_SLOTS_AND_EDGES) {
      return Set.of(UNKNOWN);
    }
    VerifierLoads loads = new VerifierLoads(classes, owner, method);
    try {
      loads.verify();
    } catch (AnalyzerException | RuntimeException e) {
      loads.loaded.add(UNKNOWN);
    }
    return loads.loaded;
  }

  private void verify() throws AnalyzerException {
    method.tryCatchBlocks.forEach(handler -> assign(caught(handler), THROWABLE));
    List<LabelNode> labels = new ArrayList<>();
    for (AbstractInsnNode instruction : method.instructions) {
      if (instruction instanceof LabelNode label) {
        labels.add(label);
      } else if (instruction instanceof FrameNode map) {
        Frame<BasicValue> frame = declared(map);
        labels.forEach(label -> stackMaps.put(label, frame));
      } else if (instruction.getOpcode() >= 0) {
        labels.clear();
      }
    }
    if (method.instructions.size() == 0) {
      return;
    }
    if (stackMaps.isEmpty()) {
      new Analyzer<>(this).analyze(owner, method);
    } else {
      checkAgainstStackMaps();
    }
  }

  private void checkAgainstStackMaps() throws AnalyzerException {
    Frame<BasicValue> frame = atEntry();
    boolean fallsThrough = true;
    boolean changed = true;
    for (AbstractInsnNode instruction : method.instructions) {
      int opcode = instruction.getOpcode();
      if (instruction instanceof FrameNode map) {
        Frame<BasicValue> next = declared(map);
        if (fallsThrough) {
          flow(frame, next);
        }
        frame = next;
      } else if (opcode >= 0) {
        if (changed) {
          flowToHandlers(frame, method.instructions.indexOf(instruction));
        }
        frame.execute(instruction, this);
        for (LabelNode target : Jumps.targetsOf(instruction)) {
          flow(frame, stackMapAt(target));
        }
        fallsThrough = Jumps.fallsThrough(instruction);
      }
      changed = opcode < 0 || opcode == Opcodes.ASTORE;
    }
  }

  private void flowToHandlers(Frame<BasicValue> frame, int index) {
    for (TryCatchBlockNode handler : method.tryCatchBlocks) {
      if (method.instructions.indexOf(handler.start) <= index
          && index < method.instructions.indexOf(handler.end)) {
        Frame<BasicValue> throwing = new Frame<>(frame);
        throwing.clearStack();
        throwing.push(new BasicValue(caught(handler)));
        flow(throwing, stackMapAt(handler.handler));
      }
    }
  }

  private static Type caught(TryCatchBlockNode handler) {
    return handler.type == null ? THROWABLE : Type.getObjectType(handler.type);
  }

  private Frame<BasicValue> stackMapAt(LabelNode label) {
    return Objects.requireNonNull(stackMaps.get(label));
  }

  private void flow(Frame<BasicValue> from, Frame<BasicValue> to) {
    for (int i = 0; i < to.getLocals(); i++) {
      isSubTypeOf(from.getLocal(i), to.getLocal(i));
    }
    for (int i = 0; i < to.getStackSize(); i++) {
      isSubTypeOf(from.getStack(i), to.getStack(i));
    }
  }

  private Frame<BasicValue> atEntry() {
    List<Type> types = new ArrayList<>(List.of(Type.getArgumentTypes(method.desc)));
    if ((method.access & Opcodes.ACC_STATIC) == 0) {
      types.add(0, Type.getObjectType(owner));
    }
    return withLocals(types.stream().map(this::newValue).toList());
  }

  private Frame<BasicValue> declared(FrameNode map) {
    Frame<BasicValue> frame = withLocals(map.local.stream().map(this::declared).toList());
    map.stack.forEach(entry -> frame.push(declared(entry)));
    return frame;
  }

  private BasicValue declared(Object entry) {
    if (entry instanceof LabelNode label) {
      AbstractInsnNode made = label;
      while (made.getOpcode() < 0) {
        made = made.getNext();
      }
      return declared(((TypeInsnNode) made).desc);
    }
    if (entry instanceof String name) {
      return new BasicValue(Type.getObjectType(name));
    }
    return entry.equals(Opcodes.UNINITIALIZED_THIS)
        ? declared(owner)
        : FIXED_ENTRIES.getOrDefault(entry, BasicValue.UNINITIALIZED_VALUE);
  }

  private Frame<BasicValue> withLocals(List<BasicValue> locals) {
    Frame<BasicValue> frame = new Frame<>(method.maxLocals, method.maxStack);
    for (int slot = 0; slot < method.maxLocals; slot++) {
      frame.setLocal(slot, BasicValue.UNINITIALIZED_VALUE);
    }
    int slot = 0;
    for (BasicValue local : locals) {
      frame.setLocal(slot, local);
      slot += local.getSize();
    }
    frame.setReturn(newValue(Type.getReturnType(method.desc)));
    return frame;
  }

  @Override
  protected boolean isSubTypeOf(BasicValue value, BasicValue expected) {
    if (value.isReference() && expected.isReference()) {
      assign(value.getType(), expected.getType());
    }
    return true;
  }

  private void assign(Type type, Type expected) {
    if (type.equals(expected) || type.equals(NULL_TYPE) || expected.equals(OBJECT)) {
      return;
    }
    if (holdsReferences(type) && holdsReferences(expected)) {
      assign(component(type), component(expected));
    } else if (expected.getSort() == Type.OBJECT) {
      load(expected);
      ClassInfo target = classes.find(expected.getInternalName());
      if (target != null && !target.isInterface()) {
        load(type);
      }
    }
  }

  /** Without stack maps, the verifier looks for a common superclass. */
  @Override
  public BasicValue merge(BasicValue one, BasicValue other) {
    List<BasicValue> both = List.of(one, other);
    if (!one.equals(other)
        && both.stream().allMatch(BasicValue::isReference)
        && both.stream()
            .map(BasicValue::getType)
            .noneMatch(type -> type.equals(NULL_TYPE) || type.equals(OBJECT))) {
      both.forEach(value -> load(value.getType()));
    }
    return super.merge(one, other);
  }

  private void load(Type type) {
    Type element = Classes.elementOf(type.getInternalName());
    if (element.getSort() == Type.OBJECT) {
      loaded.add(element.getInternalName());
    }
  }
}
