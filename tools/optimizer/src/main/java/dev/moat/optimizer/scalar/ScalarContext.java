package dev.moat.optimizer.scalar;

import dev.moat.optimizer.context.PassContext;
import java.util.Collection;

/** The state that scalar replacement carries from one method of a jar to the next. */
public record ScalarContext(
    PassContext context,
    ReceiverGuards guards,
    FactoryMethods factories,
    Variants variants,
    Fuel fuel) {
  public ScalarContext(PassContext context, Collection<byte[]> classFiles, boolean inTurn) {
    this(context, new ReceiverGuards(context), new Variants(inTurn), new Fuel(classFiles));
  }

  private ScalarContext(PassContext context, ReceiverGuards guards, Variants variants, Fuel fuel) {
    this(context, guards, new FactoryMethods(context, guards), variants, fuel);
  }
}
