package dev.moat.callgraph.types;

import dev.moat.program.classfile.ClassFile;
import dev.moat.program.memo.Memo;
import dev.moat.program.memo.MemoGraph;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.tree.AnnotationNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;

/** The classes and members with a run-time annotation, by which a framework may find them. */
final class AnnotatedMembers {
  /** Annotations that compilers write for their own use. */
  private static final Pattern INERT = Pattern.compile("L(kotlin|scala|java/lang|org/jspecify)/");

  private static final String CLASS_ITSELF = "";

  private final Memo<String, Set<String>> byClass;

  AnnotatedMembers(MemoGraph memos) {
    this.byClass = new Memo<>(memos);
  }

  boolean isOnClass(ClassFile file) {
    return isOnMember(file, CLASS_ITSELF);
  }

  /** An annotation of a parameter counts for its method. */
  boolean isOnMember(ClassFile file, String name) {
    return byClass.get(file.name(), () -> namesIn(file)).contains(name);
  }

  void forget(String className) {
    byClass.remove(className);
  }

  private static Set<String> namesIn(ClassFile file) {
    ClassNode node = new ClassNode();
    new ClassReader(file.bytes()).accept(node, ClassReader.SKIP_CODE);
    Set<String> names = new HashSet<>();
    note(CLASS_ITSELF, node.visibleAnnotations, names);
    node.fields.forEach(field -> note(field.name, field.visibleAnnotations, names));
    for (MethodNode method : node.methods) {
      note(method.name, method.visibleAnnotations, names);
      if (method.visibleParameterAnnotations != null) {
        Arrays.stream(method.visibleParameterAnnotations)
            .forEach(annotations -> note(method.name, annotations, names));
      }
    }
    return names;
  }

  private static void note(
      String member, @Nullable List<AnnotationNode> annotations, Set<String> names) {
    if (annotations != null
        && annotations.stream().anyMatch(found -> !INERT.matcher(found.desc).lookingAt())) {
      names.add(member);
    }
  }
}
