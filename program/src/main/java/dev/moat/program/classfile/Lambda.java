package dev.moat.program.classfile;

import dev.moat.program.codec.Digest;
import dev.moat.program.codec.Encoder;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import java.lang.invoke.LambdaMetafactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;

/**
 * A lambda or method reference, and the class that the JVM would spin for it.
 *
 * @param className made from the lambda's description, so that it survives edits around it
 * @param creator the method whose instruction makes it
 * @param interfaces the functional interface, then any markers
 * @param descriptors those of the functional method and of its bridges
 * @param instantiated the functional method's type after generics are filled in
 */
public record Lambda(
    String className,
    MethodRef creator,
    int ordinal,
    List<String> interfaces,
    String methodName,
    List<Type> descriptors,
    Type instantiated,
    List<Type> captures,
    Handle implementation) {
  /** No real class has a semicolon in its name. */
  public static final String MARK = "$$Lambda;";

  private static final int NAME_DIGITS = 16;
  private static final int FLAGS_ARGUMENT = 3;

  /** The class whose code makes the lambda of this class, or null if it is an ordinary class. */
  public static @Nullable String hostOf(String className) {
    int mark = className.indexOf(MARK);
    return mark < 0 ? null : className.substring(0, mark);
  }

  /** The same, but an ordinary class is its own host. */
  public static String hostOrSelf(String className) {
    return Objects.requireNonNullElse(hostOf(className), className);
  }

  /** The field of the spun class that holds a captured value. */
  public FieldRef captureField(int index) {
    return new FieldRef(className, "capture" + index, captures.get(index).getDescriptor());
  }

  /** Whether two lambdas have classes that differ only in name. */
  public boolean isSpunLike(Lambda other) {
    // SootUp forgets whether the implementation lies in an interface.
    Handle theirs = other.implementation;
    Handle target =
        new Handle(
            theirs.getTag(),
            theirs.getOwner(),
            theirs.getName(),
            theirs.getDesc(),
            implementation.isInterface());
    return equals(
        new Lambda(
            className,
            creator,
            ordinal,
            other.interfaces,
            other.methodName,
            other.descriptors,
            other.instantiated,
            other.captures,
            target));
  }

  public static boolean isMadeBy(InvokeDynamicInsnNode call) {
    return call.bsm.getOwner().equals("java/lang/invoke/LambdaMetafactory");
  }

  static Map<Integer, Lambda> allIn(
      MethodRef creator, AbstractInsnNode[] instructions, UnaryOperator<Lambda> known) {
    Map<Integer, Lambda> lambdas = Map.of();
    Map<String, Integer> seen = new HashMap<>();
    for (int ordinal = 0; ordinal < instructions.length; ordinal++) {
      if (instructions[ordinal] instanceof InvokeDynamicInsnNode call && isMadeBy(call)) {
        String description = call.name + call.desc + Arrays.toString(call.bsmArgs);
        int occurrence = seen.merge(description, 1, Integer::sum);
        Digest digest =
            new Encoder().method(creator).string(description).number(occurrence).toDigest();
        String name = creator.owner() + MARK + digest.toString().substring(0, NAME_DIGITS);
        Lambda lambda = parse(name, creator, ordinal, call);
        if (lambda != null) {
          lambdas = lambdas.isEmpty() ? new TreeMap<>() : lambdas;
          lambdas.put(ordinal, known.apply(lambda));
        }
      }
    }
    return lambdas;
  }

  /** Null if the metafactory would refuse the arguments. */
  private static @Nullable Lambda parse(
      String name, MethodRef creator, int ordinal, InvokeDynamicInsnNode call) {
    try {
      Object[] arguments = call.bsmArgs;
      List<String> interfaces =
          new ArrayList<>(List.of(Type.getReturnType(call.desc).getInternalName()));
      Set<Type> descriptors = new LinkedHashSet<>(List.of((Type) arguments[0]));
      int next = FLAGS_ARGUMENT;
      int flags = arguments.length > next ? (Integer) arguments[next++] : 0;
      if ((flags & LambdaMetafactory.FLAG_MARKERS) != 0) {
        for (int left = (Integer) arguments[next++]; left > 0; left--) {
          interfaces.add(((Type) arguments[next++]).getInternalName());
        }
      }
      if ((flags & LambdaMetafactory.FLAG_BRIDGES) != 0) {
        for (int left = (Integer) arguments[next++]; left > 0; left--) {
          descriptors.add((Type) arguments[next++]);
        }
      }
      if ((flags & LambdaMetafactory.FLAG_SERIALIZABLE) != 0) {
        interfaces.add("java/io/Serializable");
      }
      Lambda lambda =
          new Lambda(
              name,
              creator,
              ordinal,
              interfaces,
              call.name,
              List.copyOf(descriptors),
              (Type) arguments[2],
              List.of(Type.getArgumentTypes(call.desc)),
              (Handle) arguments[1]);
      return LambdaClass.fits(lambda) ? lambda : null;
    } catch (ClassCastException | IndexOutOfBoundsException malformed) {
      return null;
    }
  }
}
