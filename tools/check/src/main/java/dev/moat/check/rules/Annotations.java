package dev.moat.check.rules;

import dev.moat.api.MethodId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AnnotationNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;

/** Reads the rules that the annotations of a class declare. */
final class Annotations {
  private final ClassNode file;
  private final String className;
  private final List<Rule> rules = new ArrayList<>();

  private Annotations(ClassNode file) {
    this.file = file;
    this.className = file.name.replace('/', '.');
  }

  static List<Rule> in(ClassNode file) {
    Annotations reader = new Annotations(file);
    each(file.invisibleAnnotations, reader::readType);
    // The compiler copies annotations to a bridge, which is checked through its target.
    file.methods.stream()
        .filter(method -> (method.access & Opcodes.ACC_BRIDGE) == 0)
        .forEach(reader::readMethod);
    return reader.rules;
  }

  /** Whether a rule for a whole class covers one of its methods. */
  static boolean isOrdinary(MethodNode method) {
    return !method.name.startsWith("<") && (method.access & Opcodes.ACC_SYNTHETIC) == 0;
  }

  private void readType(Demand demand, Rule.Reach reach) {
    if (demand == Demand.CONFINED) {
      rules.add(new Rule(demand, className, null, null, reach, null));
      return;
    }
    for (MethodNode method : file.methods) {
      if (isOrdinary(method) && !hasOwnWord(method)) {
        rules.add(Rule.on(demand, Declarations.id(className, method), null, reach, null));
      }
    }
  }

  private static boolean hasOwnWord(MethodNode method) {
    Set<Demand> demands = EnumSet.noneOf(Demand.class);
    each(method.invisibleAnnotations, (demand, reach) -> demands.add(demand));
    return demands.contains(Demand.NO_ALLOCATION) || demands.contains(Demand.IGNORE_ALLOCATION);
  }

  private void readMethod(MethodNode method) {
    MethodId id = Declarations.id(className, method);
    each(
        method.invisibleAnnotations,
        (demand, reach) -> rules.add(Rule.on(demand, id, null, reach, null)));
    if (method.invisibleParameterAnnotations == null) {
      return;
    }
    Type[] types = Type.getArgumentTypes(method.desc);
    int hidden = hiddenParameters(method, types);
    for (int i = hidden; i < types.length; i++) {
      String parameter = "p" + i;
      if (types[i].getSort() >= Type.ARRAY) {
        each(
            method.invisibleParameterAnnotations[i - hidden],
            (demand, reach) -> rules.add(Rule.on(demand, id, parameter, reach, null)));
      }
    }
  }

  /**
   * Annotations are numbered as in the source. A constructor may have further parameters: an outer
   * object or an enum's name and ordinal before those, and a local class's captures after them.
   */
  private int hiddenParameters(MethodNode method, Type[] types) {
    int added =
        method.invisibleAnnotableParameterCount == 0
            ? 0
            : Math.max(0, types.length - method.invisibleAnnotableParameterCount);
    if (added == 0 || file.outerClass == null || (file.access & Opcodes.ACC_ENUM) != 0) {
      return added;
    }
    // In a static method there is no outer object, though the first parameter may have its type.
    long captures = file.fields.stream().filter(field -> field.name.startsWith("val$")).count();
    return added > captures && types[0].getInternalName().equals(file.outerClass) ? 1 : 0;
  }

  private static void each(
      @Nullable List<AnnotationNode> annotations, BiConsumer<Demand, Rule.Reach> action) {
    for (AnnotationNode annotation :
        annotations == null ? List.<AnnotationNode>of() : annotations) {
      Rule.Reach reach =
          new Rule.Reach(isSet(annotation, "throwingPaths"), isSet(annotation, "steadyState"));
      Demand.ofAnnotation(annotation.desc).ifPresent(demand -> action.accept(demand, reach));
    }
  }

  /** Names and values alternate. */
  private static boolean isSet(AnnotationNode annotation, String element) {
    return annotation.values != null
        && Collections.indexOfSubList(annotation.values, List.of(element, true)) >= 0;
  }
}
