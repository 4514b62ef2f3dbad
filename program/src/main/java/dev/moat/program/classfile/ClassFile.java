package dev.moat.program.classfile;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Multimaps;
import dev.moat.bytecode.InlinedLines;
import dev.moat.program.input.ClassEntry;
import dev.moat.program.input.ClassSynopsis;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.FieldVisitor;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * One class: its place in the hierarchy and its members. Its code is read on demand.
 *
 * <p>Whoever found it has read its outline. Whatever tells more must note that with the {@link
 * ClassProbes}.
 */
public final class ClassFile {
  private static final int MAGIC = 0xCAFEBABE;

  /** In older class files the JVM ignores the list of permitted subclasses. */
  private static final int FIRST_SEALED_RELEASE = 17;

  /** The code of a class is parsed all at once. */
  private static final int MAX_INSTRUCTIONS = 1_000_000;

  private final ClassEntry entry;
  private final ParsedCode parsed;
  private final UnaryOperator<Code> view;
  private final String name;
  private final int access;
  private final @Nullable String superName;
  private final List<String> interfaces;
  private final List<String> permitted = new ArrayList<>();
  private final Map<MethodRef, Member> methods = new LinkedHashMap<>();
  private final Map<FieldRef, Integer> fields = new LinkedHashMap<>();

  /** Null if no edit can change it. */
  private final @Nullable ClassProbes probes;

  private final Runnable readBytes = this::readBytes;
  private final Supplier<ListMultimap<Integer, MethodRef>> byHashCode =
      Suppliers.memoize(() -> Multimaps.index(methods.keySet(), MethodRef::hashCode));
  private final Supplier<ClassTraits> traits = Suppliers.memoize(() -> ClassTraits.of(this));
  private final Supplier<Map<FieldRef, String>> singletons =
      Suppliers.memoize(() -> Singletons.of(this));
  private final Supplier<List<String>> references = Suppliers.memoize(this::checkFormat);
  private @Nullable String sourceFile;
  private InlinedLines inlinedLines = InlinedLines.NONE;

  private ClassFile(ClassEntry entry, ParsedCode parsed, UnaryOperator<Code> view) {
    this.parsed = parsed;
    this.view = view;
    ClassReader reader = new SymbolReader(entry.bytes());
    this.entry = entry;
    this.name = requireNonNull(reader.getClassName());
    this.probes = parsed.probes.isDurable(name) ? null : parsed.probes;
    this.access = reader.getAccess();
    this.superName = reader.getSuperName();
    this.interfaces = List.of(reader.getInterfaces());
    reader.accept(new Declarations(), ClassReader.SKIP_CODE);
  }

  /** Reads the declarations of a class file that is known to be well formed. */
  public static ClassFile trusted(ClassEntry entry, ParsedCode parsed) {
    return new ClassFile(entry, parsed, UnaryOperator.identity());
  }

  /** Reads a class file of unknown quality. */
  public static ClassFile checked(ClassEntry entry, ParsedCode parsed)
      throws MalformedClassException {
    byte[] bytes = entry.bytes();
    if (bytes.length < Integer.BYTES || ByteBuffer.wrap(bytes).getInt() != MAGIC) {
      throw new MalformedClassException("not a class file");
    }
    try {
      ClassFile file = new ClassFile(entry, parsed, UnaryOperator.identity());
      if (entry.synopsis() == null) {
        entry.setSynopsis(ClassSynopsis.of(bytes, file.references()));
      }
      return file;
    } catch (TooMuchCode e) {
      throw new MalformedClassException("it has more than the limit of a million instructions");
    } catch (RuntimeException | StackOverflowError e) {
      String message = String.valueOf(e.getMessage());
      throw new MalformedClassException(
          message.startsWith("Unsupported class file")
              ? "newer than Moat can read (" + message + ")"
              : "truncated or malformed class file");
    }
  }

  private List<String> checkFormat() {
    FormatCheck check = new FormatCheck();
    new InstructionCounter(entry.bytes()).accept(check, ClassReader.SKIP_FRAMES);
    return check.classNames();
  }

  /** A well-formed class that stands in the place of this one, or is spun for it. */
  public ClassFile withBytes(byte[] bytes) {
    return trusted(new ClassEntry(entry.input(), entry.entry(), entry.path(), bytes), parsed);
  }

  /** The same class, whose code is seen through a rewrite. */
  public ClassFile through(UnaryOperator<Code> rewrite) {
    return new ClassFile(entry, parsed, rewrite);
  }

  /** Where it lies. A result that asks is outdated by any edit, so prefer {@link #bytes}. */
  public ClassEntry entry() {
    if (probes != null) {
      probes.readPlace();
    }
    return entry;
  }

  /** Nobody may change them. */
  public byte[] bytes() {
    readBytes();
    return entry.bytes();
  }

  private void readBytes() {
    if (probes != null) {
      probes.readBytes(name);
    }
  }

  public String name() {
    return name;
  }

  public @Nullable String superName() {
    return superName;
  }

  public List<String> interfaces() {
    return interfaces;
  }

  /** The superclass, if there is one, and the direct interfaces. */
  public List<String> parents() {
    List<String> parents = new ArrayList<>(interfaces);
    if (superName != null) {
      parents.add(0, superName);
    }
    return parents;
  }

  /** The subclasses that a sealed type permits; empty if the type is not sealed. */
  public List<String> permitted() {
    return permitted;
  }

  /** The classes that its supertypes, descriptors and instructions name. */
  public List<String> references() {
    readBytes();
    ClassSynopsis known = entry.synopsis();
    return known != null ? known.references() : references.get();
  }

  public @Nullable String sourceFile() {
    return sourceFile;
  }

  /** Where a line of its code is in the sources. */
  public InlinedLines.SourceLine sourceLine(int line) {
    return inlinedLines.resolve(sourceFile, line);
  }

  public boolean isInterface() {
    return (access & Opcodes.ACC_INTERFACE) != 0;
  }

  public boolean isAnnotation() {
    return (access & Opcodes.ACC_ANNOTATION) != 0;
  }

  public boolean isAbstract() {
    return (access & (Opcodes.ACC_ABSTRACT | Opcodes.ACC_INTERFACE)) != 0;
  }

  public boolean isFinal() {
    return (access & Opcodes.ACC_FINAL) != 0;
  }

  public boolean isPublic() {
    return (access & Opcodes.ACC_PUBLIC) != 0;
  }

  /** Whether a subclass in another package can call one of its constructors. */
  public boolean hasInheritedConstructor() {
    return methods().stream()
        .anyMatch(member -> member.ref().isConstructor() && member.isInherited());
  }

  public Collection<Member> methods() {
    return methods.values();
  }

  /** The method that this class itself declares with the name and descriptor of another. */
  public @Nullable Member method(MethodRef like) {
    return methods.get(like.withOwner(name));
  }

  /** The declared fields, each with its access flags. */
  public Map<FieldRef, Integer> fields() {
    return fields;
  }

  /** Whether it declares a field, and as final. */
  public boolean declaresFinal(FieldRef field) {
    return (fields.getOrDefault(field, 0) & Opcodes.ACC_FINAL) != 0;
  }

  /** The instructions of a declared method; none if it is abstract or native. */
  public Code code(MethodRef method) {
    return view.apply(written(method));
  }

  /** The same as the class file has them, whatever they are seen {@link #through}. */
  public Code written(MethodRef method) {
    Code code = requireNonNull(parsed.of(entry, readBytes).get(method));
    if (probes != null) {
      probes.readCode(method);
    }
    return code;
  }

  List<MethodRef> methodsWith(int hashCode) {
    return byHashCode.get().get(hashCode);
  }

  /** What the code of this class tells about other types and about its own constants. */
  public ClassTraits traits() {
    return probes != null ? probes.readTraits(name, traits) : traits.get();
  }

  /** The static final fields whose object has a known class, each with that class. */
  public Map<FieldRef, String> singletons() {
    return probes != null ? probes.readTraits(name, singletons) : singletons.get();
  }

  /** Whether another version is the same in all that the analysis of other methods can see. */
  public boolean looksLike(ClassFile other) {
    return access == other.access
        && parents().equals(other.parents())
        && permitted.equals(other.permitted)
        && methods.equals(other.methods)
        && List.copyOf(fields.entrySet()).equals(List.copyOf(other.fields.entrySet()))
        && traits().agreesWith(other.traits())
        && SubclassingFramework.usedBy(this).equals(SubclassingFramework.usedBy(other))
        && singletons().equals(other.singletons());
  }

  private static final class TooMuchCode extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  private static final class InstructionCounter extends ClassReader {
    private int count;

    InstructionCounter(byte[] bytes) {
      super(bytes);
    }

    @Override
    protected void readBytecodeInstructionOffset(int offset) {
      if (++count > MAX_INSTRUCTIONS) {
        throw new TooMuchCode();
      }
    }
  }

  private final class Declarations extends ClassVisitor {
    Declarations() {
      super(Opcodes.ASM9);
    }

    @Override
    public void visitSource(@Nullable String source, @Nullable String debug) {
      sourceFile = source;
      inlinedLines = debug == null ? InlinedLines.NONE : new InlinedLines(debug);
    }

    @Override
    public void visitPermittedSubclass(String subclass) {
      if (entry.release() >= FIRST_SEALED_RELEASE) {
        permitted.add(subclass);
      }
    }

    @Override
    public @Nullable FieldVisitor visitField(
        int flags,
        String field,
        String descriptor,
        @Nullable String generic,
        @Nullable Object value) {
      fields.put(new FieldRef(name, field, descriptor), flags);
      return null;
    }

    @Override
    public @Nullable MethodVisitor visitMethod(
        int flags,
        String method,
        String descriptor,
        @Nullable String generic,
        String @Nullable [] thrown) {
      MethodRef ref = new MethodRef(name, method, descriptor);
      methods.put(ref, new Member(ref, flags));
      return null;
    }
  }
}
