package dev.moat.program.lower;

import dev.moat.program.symbol.MethodRef;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.util.List;
import java.util.function.UnaryOperator;
import org.objectweb.asm.tree.AbstractInsnNode;
import sootup.core.model.Body;
import sootup.core.types.ClassType;
import sootup.core.views.View;
import sootup.java.bytecode.frontend.conversion.AsmMethodSource;
import sootup.java.core.views.JavaView;

/**
 * Has SootUp build the body of one method, with no interceptors.
 *
 * <p>SootUp's public way to a body converts a whole class, under the lock of a view that then keeps
 * it. Its converter for one method needs none of that, but can be made only by reflection.
 */
final class JimpleBodies {
  private static final JavaView VIEW = new JavaView(List.of());
  private static final Constructor<AsmMethodSource> NEW_SOURCE;
  private static final Method SET_CLASS;

  static {
    try {
      NEW_SOURCE =
          AsmMethodSource.class.getDeclaredConstructor(
              int.class,
              String.class,
              String.class,
              String.class,
              String[].class,
              View.class,
              List.class);
      SET_CLASS = AsmMethodSource.class.getDeclaredMethod("setDeclaringClass", ClassType.class);
      NEW_SOURCE.setAccessible(true);
      SET_CLASS.setAccessible(true);
    } catch (NoSuchMethodException e) {
      throw new LinkageError("Moat needs SootUp 3.0.1 on the class path", e);
    }
  }

  private JimpleBodies() {}

  /** The body with its real names, to be shown. */
  static Body named(MethodRef method, Listing listing) {
    return build(method, listing, UnaryOperator.identity());
  }

  /** The same statements after {@link Erasure}. */
  static Body erased(MethodRef method, Listing listing) {
    Erasure erasure = new Erasure(method);
    return build(
        new MethodRef(erasure.owner(), method.name(), Erasure.of(method.descriptor())),
        listing,
        erasure);
  }

  private static Body build(
      MethodRef method, Listing listing, UnaryOperator<AbstractInsnNode> renaming) {
    AsmMethodSource source;
    try {
      source =
          NEW_SOURCE.newInstance(
              listing.method().access,
              method.name(),
              method.descriptor(),
              null,
              null,
              VIEW,
              List.of());
      SET_CLASS.invoke(
          source, VIEW.getIdentifierFactory().getClassType(method.owner().replace('/', '.')));
    } catch (ReflectiveOperationException e) {
      throw new Refused(e);
    }
    StackSpill.rewrite(listing, renaming, source);
    try {
      return source.resolveBody(List.of());
    } catch (RuntimeException | AssertionError e) {
      throw new Refused(e);
    }
  }

  /** SootUp itself failed on a method. */
  static final class Refused extends RuntimeException {
    private static final long serialVersionUID = 1;

    Refused(Throwable cause) {
      super(cause);
    }
  }
}
