package dev.moat.optimizer.ir;

import org.objectweb.asm.Type;

/**
 * The operand of {@link Op#PARAMETER}.
 *
 * @param index counts the receiver too
 */
public record Parameter(int index, Type type, boolean isReceiver) {}
