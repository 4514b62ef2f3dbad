package dev.moat.optimizer.ir;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/** The class and fields that a virtual object would have if it were materialised. */
public sealed interface VirtualKind {
  /** The package of the classes and fields that exist only inside the optimiser. */
  String PSEUDO_PACKAGE = "dev/moat/optimizer/standin/";

  /** Its class as the program sees it, or if that is not {@link #exact} an interface of it. */
  String type();

  /** All its state, each field named by the class that declares it. */
  List<MemberRef> fields();

  default boolean exact() {
    return true;
  }

  /** Whether it may be the same object as one that was made elsewhere, as a cached box is. */
  default boolean mayBeShared() {
    return false;
  }

  /** An object of a class of the input. */
  record Instance(String type, List<MemberRef> fields) implements VirtualKind {}

  /** An array of constant length, whose fields are its elements. */
  record Array(String type, List<MemberRef> fields) implements VirtualKind {
    public Type element() {
      return Type.getType(type.substring(1));
    }
  }

  /** A lambda, whose fields are its captures. */
  record Lambda(DynamicCall site, List<MemberRef> fields) implements VirtualKind {
    @Override
    public String type() {
      return site.type().getInternalName();
    }

    @Override
    public boolean exact() {
      return false;
    }
  }

  /** The result of {@code Integer.valueOf} or its like. */
  record Box(MemberRef valueOf, List<MemberRef> fields) implements VirtualKind {
    @Override
    public String type() {
      return valueOf.owner();
    }

    @Override
    public boolean mayBeShared() {
      return true;
    }
  }

  /**
   * An object of the JDK, modelled by a stand-in class of the optimiser.
   *
   * @param factory materialises the object from its fields, if that can be done
   */
  record StandIn(
      String standInClass,
      String type,
      boolean exact,
      @Nullable MemberRef factory,
      List<MemberRef> fields)
      implements VirtualKind {
    @Override
    public boolean mayBeShared() {
      return true;
    }
  }
}
