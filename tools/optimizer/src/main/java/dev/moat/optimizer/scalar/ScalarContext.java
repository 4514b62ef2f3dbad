package dev.moat.optimizer.scalar;

import dev.moat.optimizer.context.PassContext;
import java.util.Collection;

/** The state that scalar replacement carries from one method of a jar to the next. */
public record ScalarContext(
    PassContext context, FactoryMethods factories, Variants variants, Fuel fuel) {
  public ScalarContext(PassContext context, Collection<byte[]> classFiles) {
    this(context, new FactoryMethods(context), new Variants(), new Fuel(classFiles));
  }
}
