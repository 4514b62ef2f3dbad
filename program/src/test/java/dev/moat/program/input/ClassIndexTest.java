package dev.moat.program.input;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ClassIndexTest {
  @Test
  void aStoredIndexGivesTheSameAnswers() {
    ClassIndex made = Jdk.running().index("java/util", null);
    ClassIndex stored = ClassIndex.read(new Decoder(made.write(new Encoder()).toBytes()));

    assertTrue(answers(made).containsAll(List.of("java/util/ArrayList", "java/util/Collections")));
    assertEquals(answers(made), answers(stored));
  }

  private static List<String> answers(ClassIndex index) {
    List<String> names = new ArrayList<>(index.subclasses());
    index.forEachDirectSubtype("java/util/List", names::add);
    index.forEachMentioning("java/util/Comparator", names::add);
    return names;
  }
}
