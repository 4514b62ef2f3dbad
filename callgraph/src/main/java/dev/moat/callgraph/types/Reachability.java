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
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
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
  private static final Set<String> BY_NAME =
      Set.of(
          "java/lang/Class#forName",
          "java/lang/Class#newInstance",
          "java/util/ServiceLoader#load",
          "java/lang/ClassLoader#loadClass");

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
  private final Set<String> calledVirtually = new HashSet<>();

  /** The methods of made classes, by the name and descriptor of the call that they wait for. */
  private final Map<String, List<MethodRef>> waiting = new HashMap<>();

  private final Deque<MethodRef> pending = new ArrayDeque<>();
  private boolean makesByName;

  Reachability(Program program, Collection<MethodRef> entries) {
    this.program = program;
    this.hierarchy = program.hierarchy();
    for (MethodRef entry : entries) {
      roots.add(entry);
      reach(entry);
      if (!requireNonNull(program.declaration(entry)).isStatic()) {
        construct(requireNonNull(program.find(entry.owner())));
      }
    }
    program.applicationClasses().filter(this::mayBeProvider).forEach(this::construct);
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
    return roots.contains(method);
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

  private boolean mayBeProvider(ClassFile file) {
    return !file.isAbstract()
        && file.isPublic()
        && hierarchy.ancestry(file.name()).names().stream()
            .anyMatch(type -> program.isJdkClass(type) && !NO_SERVICE.matcher(type).matches());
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
    if (!makesByName && BY_NAME.contains(resolved.ref().owner() + "#" + method.name())) {
      makesByName = true;
      program.applicationClasses().forEach(this::construct);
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
