package dev.moat.program.edit.compare;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ListMultimap;
import com.google.common.collect.MultimapBuilder;
import dev.moat.program.classfile.Code;
import dev.moat.program.edit.compare.DefinitionInterpreter.Defined;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.BasicValue;

/**
 * How a client's body stands to the class file. It lacks nothing if it has every operation, in the
 * same order on every path, exceptional ones included, and if every definition that reaches an
 * operand in the class file reaches it in the body.
 *
 * <pre>{@code
 * try { o = new int[2]; mayThrow(); o = null; } catch (Exception e) { sink = o; }
 * // SootUp's default interceptors leave "sink = null": the store lacks a value
 * }</pre>
 *
 * @param lostFlow the first thing that the body lacks, for users; null if there is none
 * @param originals for the ordinals of the body's operations, those in the class file. Empty if the
 *     two differ too much for that to be sure
 * @param adds whether the body may have operations that the class file has not
 */
public record BodyComparison(
    @Nullable String lostFlow, SortedMap<Integer, Integer> originals, boolean adds) {

  /** Compares the code of a class file, which must have some, with that assembled for a body. */
  public static BodyComparison of(Code written, Code assembled) {
    if (written.hasSubroutines()) {
      return unpaired("the class file has subroutines, so the body cannot be compared with it");
    }
    try {
      return compare(OperationGraph.ofClassFile(written), OperationGraph.ofBody(assembled));
    } catch (AnalyzerException | IndexOutOfBoundsException e) {
      // ASM's frames report a stack that is too high or too low by the second.
      return unpaired("the body cannot be compared with the class file: " + e.getMessage());
    }
  }

  /** Names an instruction of the class file for users. */
  public static String where(Code written, int at) {
    return "at offset "
        + written.offset(at)
        + (written.line(at) == Code.NO_LINE ? "" : " (line " + written.line(at) + ")")
        + " of the class file";
  }

  private static BodyComparison unpaired(String lostFlow) {
    return new BodyComparison(lostFlow, Collections.emptySortedMap(), true);
  }

  private static BodyComparison compare(OperationGraph file, OperationGraph body)
      throws AnalyzerException {
    SortedMap<Integer, List<Defined>> expected = ReachingDefinitions.in(file);
    OperationPairing pairing = new OperationPairing(file, body);
    OperationPairing.Missing missing = pairing.missing();
    if (missing != null) {
      return unpaired(lacks(missing.what(), file, missing.at()));
    }
    SortedMap<Integer, Integer> originals = pairing.originals();
    SortedMap<Integer, List<Defined>> found = ReachingDefinitions.in(body);
    ListMultimap<Integer, List<Defined>> copies =
        MultimapBuilder.hashKeys().arrayListValues().build();
    originals.forEach(
        (copy, original) -> copies.put(original, found.getOrDefault(copy, List.of())));
    boolean adds = !originals.keySet().containsAll(found.keySet());
    for (Map.Entry<Integer, List<Defined>> operation : expected.entrySet()) {
      int at = operation.getKey();
      for (int i = 0; i < operation.getValue().size(); i++) {
        if (!covers(translate(copies.get(at), i, originals), operation.getValue().get(i))) {
          String lost = lacks("a value that reaches the " + file.name(at), file, at);
          return pairing.skipped() ? unpaired(lost) : new BodyComparison(lost, originals, adds);
        }
      }
    }
    return new BodyComparison(null, originals, adds);
  }

  private static String lacks(String what, OperationGraph file, int at) {
    return "the body lacks " + what + " " + where(file.code(), at);
  }

  /** The definitions of one operand in all copies of an operation, as the class file names them. */
  private static Set<Definition> translate(
      List<List<Defined>> copies, int operand, Map<Integer, Integer> originals) {
    Set<Definition> translated = new HashSet<>();
    for (List<Defined> operands : copies) {
      for (Definition definition :
          operand < operands.size() ? operands.get(operand).definitions() : Set.<Definition>of()) {
        if (!definition.isResult()) {
          translated.add(definition);
        } else if (originals.containsKey((Integer) definition.key())) {
          int original = requireNonNull(originals.get((Integer) definition.key()));
          translated.add(new Definition(definition.kind(), original));
        }
      }
    }
    return translated;
  }

  private static boolean covers(Set<Definition> found, Defined expected) {
    if (expected.type().isReference()) {
      return found.containsAll(expected.definitions());
    }
    // Of the numbers only ints are ever folded, and one that is not known may be any.
    if (!expected.type().equals(BasicValue.INT_VALUE) || found.contains(Definition.UNKNOWN)) {
      return true;
    }
    boolean varies = !found.stream().allMatch(Definition::isFixed);
    return expected.definitions().stream()
        .allMatch(one -> found.contains(one) || (varies && one.equals(Definition.UNKNOWN)));
  }
}
