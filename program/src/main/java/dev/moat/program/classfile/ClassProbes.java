package dev.moat.program.classfile;

import dev.moat.program.codec.Digest;
import dev.moat.program.codec.Encoder;
import dev.moat.program.memo.MemoGraph;
import dev.moat.program.memo.Probe;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;

/**
 * Notes which parts of a class a result reads, so that an edit to one method outdates only those
 * that read its code. No part is hashed again unless the bytes of the class differ. Thread-safe.
 */
public final class ClassProbes {
  private final MemoGraph memos;
  private final Classes classes;
  private final Probe bytes;
  private final Probe outline;
  private final Probe code;
  private final Probe traits;

  /** The classes of a program that are not the JDK's. */
  public interface Classes {
    /** Whether no edit can change what a name stands for without outdating every result. */
    boolean isDurable(String name);

    /** The class of a name, even if it is not trusted. */
    @Nullable ClassFile own(String name);

    /** All that the program has decided about a name, such as that its class is not trusted. */
    String standing(String name);
  }

  public ClassProbes(MemoGraph memos, Classes classes) {
    this.memos = memos;
    this.classes = classes;
    this.bytes = new Probe(memos, "bytes", null, (name, none) -> hashBytes(name));
    this.outline =
        new Probe(memos, "outline", bytes, (name, none) -> hash(name, ClassProbes::outlineOf));
    this.code = new Probe(memos, "code", bytes, this::hashBodies);
    this.traits =
        new Probe(memos, "traits", bytes, (name, none) -> hash(name, ClassProbes::traitsOf));
  }

  /** A hash of everything about a name. */
  public Digest hashBytes(String name) {
    return hash(name, file -> file.entry().digest());
  }

  /** Notes a look at whether there is a class of a name, or at anything in it but its code. */
  public void readOutline(String name) {
    if (memos.isListening() && !classes.isDurable(name)) {
      outline.read(name, 0);
    }
  }

  boolean isDurable(String name) {
    return classes.isDurable(name);
  }

  /** Where a class lies is seldom asked, except in looking at all of them. */
  void readPlace() {
    memos.readEverything();
  }

  void readBytes(String name) {
    bytes.read(name, 0);
  }

  void readCode(MethodRef method) {
    code.readNow(method.owner(), method.hashCode());
  }

  /** Notes a look at what is derived from the whole code of a class, and derives it unobserved. */
  <V> V readTraits(String name, Supplier<V> derived) {
    traits.read(name, 0);
    return memos.untracked(derived);
  }

  private Digest hash(String name, Function<ClassFile, Digest> part) {
    ClassFile file = classes.own(name);
    Encoder out = new Encoder().string(classes.standing(name));
    return (file == null ? out : out.digest(part.apply(file))).toDigest();
  }

  /** The class file without its code, so that it covers whatever is read from there. */
  private static Digest outlineOf(ClassFile file) {
    ClassWriter writer = new ClassWriter(0);
    ClassVisitor withoutOthers =
        new ClassVisitor(Opcodes.ASM9, writer) {
          /** The compiler lists each nested class that the code uses. */
          @Override
          public void visitInnerClass(
              String name, @Nullable String outer, @Nullable String simple, int access) {
            if (name.equals(file.name())) {
              super.visitInnerClass(name, outer, simple, access);
            }
          }
        };
    try {
      new ClassReader(file.bytes()).accept(withoutOthers, ClassReader.SKIP_CODE);
      return Digest.of(writer.toByteArray());
    } catch (RuntimeException | StackOverflowError malformedAttribute) {
      return file.entry().digest();
    }
  }

  /** Of the methods that have a hash code, which is nearly always one. */
  private Digest hashBodies(String name, int hashCode) {
    ClassFile file = classes.own(name);
    List<Digest> bodies = new ArrayList<>(1);
    if (file != null) {
      file.methodsWith(hashCode).forEach(method -> bodies.add(BodyHash.of(file.written(method))));
    }
    return bodies.size() == 1 ? bodies.get(0) : MemoGraph.hash(bodies);
  }

  /** The text of a record covers a component that is added later, too. */
  private static Digest traitsOf(ClassFile file) {
    Encoder out = new Encoder().string(file.traits().toString());
    // The text of a field leaves out its type.
    out.list(file.traits().emptyArrays(), out::field);
    return out.list(
            file.singletons().entrySet(),
            known -> out.field(known.getKey()).string(known.getValue()))
        .toDigest();
  }
}
