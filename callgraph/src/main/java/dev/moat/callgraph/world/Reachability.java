package dev.moat.callgraph.world;

import static java.util.Objects.requireNonNull;

import dev.moat.program.Hierarchy;
import dev.moat.program.Program;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.ClassLoading;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Handles;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.classfile.Member;
import dev.moat.program.classfile.UnknownCodeMark;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;

/**
 * The code outside the JDK that may run from some entry points, by rapid type analysis over names:
 * a virtual call reaches every method of its name and descriptor in a class that is made.
 *
 * <p>The JDK's code is not followed. Instead it is taken to call whatever it could: any method of a
 * made class that it declares or that serialisation looks for, and the constructors by which it
 * makes a provider that a property or a service file names. {@linkplain ReflectiveCall Reflection}
 * reaches what its constants name. The search gives up at code that may run anything.
 */
public final class Reachability {
  private static final String INITIALISER = "<clinit>";

  /** The bootstrap methods of this package link a call to the handles that they are given. */
  private static final String LINKERS = "java/lang/invoke/";

  /** The methods that, once looked up, look up or call others. */
  private static final Pattern REFLECTION_ITSELF =
      Pattern.compile(
          "invoke(Exact|WithArguments)?|(new|allocate)Instance|forName|load(Class)?|readObject"
              + "|(get|find)\\w*(Method|Constructor|Virtual|Static|Special)s?");

  /** Parameters through which no object of the application can come. */
  private static final Pattern PLAIN_PARAMETERS =
      Pattern.compile("\\(([\\[ZBCSIJFD]|Ljava/lang/String;)*+\\)");

  private final Program program;
  private final Hierarchy hierarchy;
  private final Set<MethodRef> reached = new HashSet<>();
  private final Set<MethodRef> roots = new HashSet<>();
  private final Set<String> initialised = new HashSet<>();
  private final Set<String> made = new HashSet<>();
  private final Set<String> calledVirtually = new HashSet<>();

  /** The methods of made classes, by the name and descriptor of the call that they wait for. */
  private final Map<String, List<MethodRef>> waiting = new HashMap<>();

  private final Deque<MethodRef> pending = new ArrayDeque<>();
  private final Set<String> entrySignatures = new HashSet<>();

  private final Set<String> running = new HashSet<>();
  private final Set<Lookup> lookedUp = new HashSet<>();
  private final Map<MethodRef, Optional<ReflectiveCall>> calledInJdk = new HashMap<>();

  private boolean runsAnything;

  private record Lookup(ReflectiveCall way, @Nullable String constant) {}

  private Reachability(Program program) {
    this.program = program;
    this.hierarchy = program.hierarchy();
  }

  /** Empty if code that is not seen, or that reflects on what it is told, may run. */
  static Optional<Reachability> from(Program program, Collection<MethodRef> entries) {
    if (!program.unknownClasses().keySet().stream().allMatch(program.missing()::has)) {
      return Optional.empty();
    }
    Reachability search = new Reachability(program);
    entries.forEach(search::enter);
    program.applicationClasses().forEach(search::enterIfProvider);
    while (!search.pending.isEmpty() && !search.runsAnything) {
      search.visit(search.pending.remove());
    }
    return search.runsAnything ? Optional.empty() : Optional.of(search);
  }

  /** A spun class runs if its lambda is made. */
  public boolean reaches(MethodRef method) {
    Lambda lambda = program.lambda(method.owner());
    return lambda != null
        ? reaches(lambda.creator())
        : reached.contains(method) || program.isJdkClass(method.owner());
  }

  /** Whether something other than an instruction may call a method, and choose its arguments. */
  public boolean isRoot(MethodRef method) {
    return roots.contains(method)
        || lookedUp.contains(new Lookup(ReflectiveCall.CALLS_METHOD, method.name()))
        || entrySignatures.contains(signature(method));
  }

  public boolean makes(String className) {
    Lambda lambda = program.lambda(className);
    return lambda != null
        ? reaches(lambda.creator())
        : made.contains(className) || program.isJdkClass(className);
  }

  /** Whether any method of a class, or its initialiser, is reached. */
  public boolean runsCodeOf(String className) {
    return running.contains(className);
  }

  /** Whoever calls an entry point chooses its arguments, and the subclass that it is called on. */
  private void enter(MethodRef entry) {
    entrySignatures.add(signature(entry));
    call(entry, way -> null);
    boolean isStatic = requireNonNull(program.declaration(entry)).isStatic();
    boolean takesObjects = !PLAIN_PARAMETERS.matcher(entry.descriptor()).lookingAt();
    for (ClassFile file : program.applicationClasses().toList()) {
      boolean inherits = hierarchy.ancestry(file.name()).names().contains(entry.owner());
      if (takesObjects || (inherits && !isStatic)) {
        construct(file);
      } else if (inherits) {
        initialise(file.name());
      }
    }
  }

  private void enterIfProvider(ClassFile file) {
    if (JdkCallbacks.mayBeProvider(file, program)) {
      construct(file);
    } else if (JdkCallbacks.hasProviderFactory(file)) {
      initialise(file.name());
    }
  }

  private void initialiseIfEnum(ClassFile file) {
    if (hierarchy.ancestry(file.name()).names().contains("java/lang/Enum")) {
      initialise(file.name());
    }
  }

  private void construct(ClassFile file) {
    file.methods().stream().filter(member -> member.ref().isConstructor()).forEach(this::root);
    make(file.name());
  }

  private void visit(MethodRef method) {
    ClassFile file = requireNonNull(program.find(method.owner()));
    runsAnything |=
        requireNonNull(file.method(method)).isNative()
            || (running.add(file.name()) && ClassLoading.of(file) != ClassLoading.NONE);
    Code code = file.written(method);
    runsAnything |= UnknownCodeMark.causeIn(code) != null;
    for (int at = 0; at < code.size(); at++) {
      int ordinal = at;
      AbstractInsnNode instruction = code.instruction(at);
      Lambda lambda = code.lambda(at);
      if (lambda != null) {
        make(lambda.className());
      }
      if (instruction instanceof MethodInsnNode call) {
        call(MethodRef.of(call), way -> way.constantAt(code, ordinal));
      } else if (instruction instanceof FieldInsnNode field) {
        initialise(field.owner);
      } else if (instruction instanceof TypeInsnNode type && type.getOpcode() == Opcodes.NEW) {
        make(type.desc);
      } else if (instruction instanceof LdcInsnNode load && load.cst instanceof Type literal) {
        initialise(literal.getInternalName());
      }
      for (Handle handle : Handles.in(instruction)) {
        initialise(handle.getOwner());
        if (handle.getTag() == Opcodes.H_NEWINVOKESPECIAL) {
          make(handle.getOwner());
        }
        if (!handle.getOwner().startsWith(LINKERS) || !isBootstrap(handle, instruction)) {
          call(MethodRef.of(handle), way -> null);
        }
      }
    }
  }

  private static boolean isBootstrap(Handle handle, AbstractInsnNode instruction) {
    return instruction instanceof InvokeDynamicInsnNode call && call.bsm.equals(handle);
  }

  /**
   * Follows a call.
   *
   * @param constant what it passes to the JDK to say which member or class is meant, if that is
   *     known
   */
  private void call(MethodRef method, Function<ReflectiveCall, @Nullable String> constant) {
    Member resolved = hierarchy.resolve(method);
    if (resolved == null) {
      runsAnything |= isUnknown(method.owner());
      return;
    }
    reach(resolved.ref());
    if (resolved.isVirtual() && calledVirtually.add(signature(method))) {
      waiting.getOrDefault(signature(method), List.of()).forEach(this::reach);
    }
    if (program.isJdkClass(resolved.ref().owner())) {
      calledInJdk
          .computeIfAbsent(resolved.ref(), key -> Optional.ofNullable(ReflectiveCall.of(key)))
          .ifPresent(way -> reflect(way, constant.apply(way)));
    }
  }

  private void reflect(ReflectiveCall way, @Nullable String constant) {
    if (!lookedUp.add(new Lookup(way, constant))) {
      return;
    }
    Stream<ClassFile> classes = program.applicationClasses();
    switch (way) {
      case CALLS_METHOD -> {
        runsAnything |= constant == null || REFLECTION_ITSELF.matcher(constant).matches();
        classes
            .flatMap(file -> file.methods().stream())
            .filter(member -> member.ref().name().equals(constant))
            .forEach(this::root);
      }
      case FINDS_CLASS, READS_STATIC ->
          (constant == null ? classes.map(ClassFile::name) : Stream.of(constant.replace('.', '/')))
              .forEach(this::initialise);
      case CONSTRUCTS, CONSTRUCTS_ANY ->
          classes
              .filter(
                  file ->
                      constant == null || hierarchy.fit(file.name(), constant) == Hierarchy.Fit.YES)
              .forEach(this::construct);
      case FINDS_ENUM -> classes.forEach(this::initialiseIfEnum);
      case LOGS -> classes.filter(JdkCallbacks::mayBeConfigured).forEach(this::construct);
      case RUNS_ANYTHING -> runsAnything = true;
    }
  }

  private void root(Member member) {
    roots.add(member.ref());
    reach(member.ref());
  }

  private void make(String className) {
    if (!made.add(className)) {
      return;
    }
    initialise(className);
    List<ClassFile> types = supertypes(className);
    for (ClassFile file : types) {
      for (Member member : program.isJdkClass(file.name()) ? List.<Member>of() : file.methods()) {
        MethodRef method = member.ref();
        if (!member.isVirtual()) {
          continue;
        }
        if (calledVirtually.contains(signature(method))
            || types.stream()
                .anyMatch(type -> program.isJdkClass(type.name()) && type.method(method) != null)) {
          reach(method);
        } else {
          waiting.computeIfAbsent(signature(method), key -> new ArrayList<>()).add(method);
        }
      }
    }
  }

  private void initialise(String className) {
    if (initialised.add(className)) {
      runsAnything |= isUnknown(className);
      for (ClassFile file : supertypes(className)) {
        file.methods().stream()
            .map(Member::ref)
            .filter(
                method -> method.name().equals(INITIALISER) || JdkCallbacks.isCalledByName(method))
            .forEach(this::reach);
      }
    }
  }

  /** Whether a class, or one above it, may turn up at run time though it is not given. */
  private boolean isUnknown(String className) {
    return !Collections.disjoint(
        program.unknownClasses().keySet(), hierarchy.ancestry(className).names());
  }

  private List<ClassFile> supertypes(String className) {
    Hierarchy.Ancestry ancestry = hierarchy.ancestry(className);
    return Stream.concat(ancestry.chain().stream(), ancestry.interfaces().stream()).toList();
  }

  private void reach(MethodRef method) {
    if (!program.isJdkClass(method.owner()) && reached.add(method)) {
      pending.add(method);
      initialise(method.owner());
    }
  }

  private static String signature(MethodRef method) {
    return method.name() + method.descriptor();
  }
}
