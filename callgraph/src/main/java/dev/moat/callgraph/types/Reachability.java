package dev.moat.callgraph.types;

import static java.util.Objects.requireNonNull;

import dev.moat.program.Hierarchy;
import dev.moat.program.Program;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Handles;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.classfile.Member;
import dev.moat.program.symbol.MethodRef;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;

/**
 * The code outside the JDK that may run from some entry points, by rapid type analysis over names:
 * a virtual call reaches every method of its name and descriptor in a class that is made.
 *
 * <p>The JDK's code is not followed. Instead it is taken to call whatever it could: any method of a
 * made class that it declares or that serialisation looks for, and the constructors by which it
 * makes a provider that a property or a service file names.
 */
final class Reachability {
  private static final String INITIALISER = "<clinit>";

  /** Besides overrides: serialisation, enums and service providers. */
  private static final Set<String> CALLED_BY_NAME =
      Set.of(
          "readObject",
          "readObjectNoData",
          "readResolve",
          "writeObject",
          "writeReplace",
          "$deserializeLambda$",
          "values",
          "provider");

  /** With one of these, code can make any class that has a constructor without parameters. */
  private static final Pattern MAKES_BY_NAME =
      Pattern.compile(
          "java/(lang/Class#(forName|newInstance)|lang/ClassLoader#loadClass|util/ServiceLoader#load)");

  /** These give a class that no literal names. If it is an enum, the JDK may initialise it. */
  private static final Pattern FINDS_CLASSES =
      Pattern.compile(
          "java/lang/(Class|Package|Module|(reflect|invoke)/\\w+)#.*\\)\\[?Ljava/lang/(Class|(annotation|reflect)/\\w+);");

  /** The configuration of logging may name any public class, which is then made. */
  private static final Pattern LOGS = Pattern.compile("java/util/logging/");

  /** Parameters through which no object of the application can come. */
  private static final Pattern PLAIN_PARAMETERS =
      Pattern.compile("\\(([\\[ZBCSIJFD]|Ljava/lang/String;)*+\\)");

  /** The types of the JDK for which it loads no provider. */
  private static final Pattern NO_SERVICE =
      Pattern.compile(
          "java/lang/(Object|Record|Enum|Comparable|Cloneable|constant/\\w+)|java/io/Serializable");

  private final Program program;
  private final Hierarchy hierarchy;
  private final Set<MethodRef> reached = new HashSet<>();
  private final Set<MethodRef> roots = new HashSet<>();
  private final Set<String> initialised = new HashSet<>();
  private final Set<String> made = new HashSet<>();
  private final Set<MethodRef> calledInJdk = new HashSet<>();
  private final Set<String> calledVirtually = new HashSet<>();

  /** The methods of made classes, by the name and descriptor of the call that they wait for. */
  private final Map<String, List<MethodRef>> waiting = new HashMap<>();

  private final Deque<MethodRef> pending = new ArrayDeque<>();
  private final Set<String> entrySignatures = new HashSet<>();

  /** The parts of the JDK that nothing has called yet, and what each may do to any class. */
  private final Map<Pattern, Consumer<ClassFile>> unusedMeans = new LinkedHashMap<>();

  Reachability(Program program, Collection<MethodRef> entries) {
    this.program = program;
    this.hierarchy = program.hierarchy();
    unusedMeans.put(MAKES_BY_NAME, this::construct);
    unusedMeans.put(FINDS_CLASSES, this::initialiseIfEnum);
    unusedMeans.put(LOGS, this::constructIfConfigurable);
    entries.forEach(this::enter);
    program.applicationClasses().forEach(this::provide);
    while (!pending.isEmpty()) {
      visit(pending.remove());
    }
  }

  /** A spun class runs if its lambda is made. */
  boolean reaches(MethodRef method) {
    Lambda lambda = program.lambda(method.owner());
    return lambda != null
        ? reaches(lambda.creator())
        : reached.contains(method) || program.isJdkClass(method.owner());
  }

  /** Whether something other than an instruction may call a method, and choose its arguments. */
  boolean isRoot(MethodRef method) {
    return roots.contains(method) || entrySignatures.contains(signature(method));
  }

  static boolean isCalledByName(MethodRef method) {
    return CALLED_BY_NAME.contains(method.name());
  }

  boolean makes(String className) {
    Lambda lambda = program.lambda(className);
    return lambda != null
        ? reaches(lambda.creator())
        : made.contains(className) || program.isJdkClass(className);
  }

  /** Whoever calls an entry point chooses its arguments, and the subclass that it is called on. */
  private void enter(MethodRef entry) {
    entrySignatures.add(signature(entry));
    call(entry);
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

  /** A resource bundle need not be public, and a module's provider may only have a factory. */
  private void provide(ClassFile file) {
    if (!file.isAbstract()
        && (file.isPublic() || hasPublicConstructor(file))
        && hierarchy.ancestry(file.name()).names().stream()
            .anyMatch(type -> program.isJdkClass(type) && !NO_SERVICE.matcher(type).matches())) {
      construct(file);
    } else if (file.methods().stream()
        .anyMatch(member -> member.isStatic() && member.ref().name().equals("provider"))) {
      initialise(file.name());
    }
  }

  private void initialiseIfEnum(ClassFile file) {
    if (hierarchy.ancestry(file.name()).names().contains("java/lang/Enum")) {
      initialise(file.name());
    }
  }

  private void constructIfConfigurable(ClassFile file) {
    if (file.isPublic() && hasPublicConstructor(file)) {
      construct(file);
    }
  }

  private static boolean hasPublicConstructor(ClassFile file) {
    Member constructor = file.method(new MethodRef(file.name(), "<init>", "()V"));
    return constructor != null && Modifier.isPublic(constructor.access());
  }

  private void construct(ClassFile file) {
    for (Member member : file.methods()) {
      if (member.ref().isConstructor()) {
        roots.add(member.ref());
        reach(member.ref());
      }
    }
    make(file.name());
  }

  private void visit(MethodRef method) {
    Code code = requireNonNull(program.find(method.owner())).written(method);
    for (int at = 0; at < code.size(); at++) {
      AbstractInsnNode instruction = code.instruction(at);
      Lambda lambda = code.lambda(at);
      if (lambda != null) {
        make(lambda.className());
      }
      if (instruction instanceof MethodInsnNode call) {
        call(new MethodRef(call.owner, call.name, call.desc));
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
        call(new MethodRef(handle.getOwner(), handle.getName(), handle.getDesc()));
      }
    }
  }

  private void call(MethodRef method) {
    Member resolved = hierarchy.resolve(method);
    if (resolved == null) {
      return;
    }
    reach(resolved.ref());
    if (MemberUses.isVirtual(resolved) && calledVirtually.add(signature(method))) {
      waiting.getOrDefault(signature(method), List.of()).forEach(this::reach);
    }
    if (program.isJdkClass(resolved.ref().owner()) && calledInJdk.add(resolved.ref())) {
      String called = resolved.ref().owner() + "#" + signature(method);
      for (Pattern means : List.copyOf(unusedMeans.keySet())) {
        if (means.matcher(called).lookingAt()) {
          program.applicationClasses().forEach(requireNonNull(unusedMeans.remove(means)));
        }
      }
    }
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
        if (!MemberUses.isVirtual(member)) {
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
      for (ClassFile file : supertypes(className)) {
        file.methods().stream()
            .map(Member::ref)
            .filter(method -> method.name().equals(INITIALISER) || isCalledByName(method))
            .forEach(this::reach);
      }
    }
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
