package dev.moat.tests.optimizer;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.Moat;
import dev.moat.bench.optimize.LinkClasses;
import dev.moat.optimizer.Decision;
import dev.moat.optimizer.Level;
import dev.moat.optimizer.passes.Protocols;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;

/** Real jars still verify, and show the same members. {@code bench/optimize} tries many more. */
class RealJarsTest {
  private static final int VISIBLE = Opcodes.ACC_PUBLIC | Opcodes.ACC_PROTECTED;

  @ParameterizedTest
  @ValueSource(strings = {"gson-2.11.0", "junit-3.8.1"})
  void everyClassVerifiesAndKeepsItsApi(String name, @TempDir Path directory) throws IOException {
    Subject original = Subject.of(Fixtures.corpus(name));
    try (Moat moat = Fixtures.warm(original.jar()).open()) {
      Subject optimized = original.optimized(moat, Level.FULL, Protocols.builtIn(), directory);
      assertTrue(optimized.decisions().stream().anyMatch(Decision::rewritten));
      SortedMap<String, String> linked = LinkClasses.link(original.jar());
      assertEquals(linked, LinkClasses.link(optimized.jar()));
      for (String className : linked.keySet()) {
        assertEquals(api(original.parse(className)), api(optimized.parse(className)));
      }
    }
  }

  private static List<String> api(ClassNode type) {
    List<String> members = new ArrayList<>();
    type.fields.stream()
        .filter(field -> (field.access & VISIBLE) != 0)
        .forEach(field -> members.add(field.access + field.name + field.desc + field.signature));
    type.methods.stream()
        .filter(method -> (method.access & VISIBLE) != 0)
        .forEach(
            method ->
                members.add(
                    method.access
                        + method.name
                        + method.desc
                        + method.signature
                        + method.exceptions));
    return members;
  }
}
