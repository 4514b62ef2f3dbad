package dev.moat.program;

import dev.moat.program.input.Input;
import dev.moat.program.input.Jdk;
import java.util.List;

/**
 * The bytes of a program, read but not yet parsed.
 *
 * @param inputs what is reported, in no particular order
 * @param classPath what is only read, in the order of search
 */
public record Sources(List<Input> inputs, List<Input> classPath, Jdk jdk) {}
