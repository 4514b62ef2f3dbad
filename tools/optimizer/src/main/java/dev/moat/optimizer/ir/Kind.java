package dev.moat.optimizer.ir;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/** What a virtual object would be if it were made. */
public sealed interface Kind {
  /** The package of the classes and fields that exist only inside the optimiser. */
  String IMAGINARY = "dev/moat/optimizer/standin/";

  /** Its class as the program sees it, or if that is not {@link #exact} an interface of it. */
  String type();

  /** All its state, each field named by the class that declares it. */
  List<Member> fields();

  default boolean exact() {
    return true;
  }

  /** Whether it may be the same object as one that was made elsewhere, as a cached box is. */
  default boolean mayBeShared() {
    return false;
  }

  /** An object of a class of the input. */
  record Instance(String type, List<Member> fields) implements Kind {}

  /** An array of constant length, whose fields are its elements. */
  record Array(String type, List<Member> fields) implements Kind {
    public Type element() {
      return Type.getType(type.substring(1));
    }
  }

  /** A lambda, whose fields are its captures. */
  record Lambda(Dynamic site, List<Member> fields) implements Kind {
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
  record Box(Member valueOf, List<Member> fields) implements Kind {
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
   * An object of the JDK, played by a class of the optimiser.
   *
   * @param factory makes the real object from the fields, if that can be done
   */
  record StandIn(
      String player, String type, boolean exact, @Nullable Member factory, List<Member> fields)
      implements Kind {
    @Override
    public boolean mayBeShared() {
      return true;
    }
  }
}
