package dev.moat.effects;

import com.google.common.base.Splitter;
import dev.moat.callgraph.Dispatcher;
import dev.moat.callgraph.MethodContext;
import dev.moat.program.Hierarchy;
import dev.moat.program.Program;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.ClassTraits;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * The effects of the JDK's methods whose code is native, has a model, or fills a cache that no
 * program can see. A model tells only of references, so any other method with one is unknown code.
 */
final class JdkEffects {
  /** A list of parameters that are all primitives or strings. */
  private static final String VALUES = "\\(([ZBCSIJFD]|Ljava/lang/String;)*\\)";

  /** Pure, and they neither throw nor loop. */
  private static final Pattern TOTAL =
      anyOf(
          "java/lang/Object#getClass\\(",
          "java/lang/Class#(is(Instance|Interface|Array|Primitive)|get(Name|Superclass|Modifiers|ComponentType)|desiredAssertionStatus)\\(",
          "java/lang/(Strict)?Math#(sqrt|cbrt|a?sin|a?cos|a?tan|atan2|exp|log|log10|pow|hypot|floor|ceil|rint)\\(",
          "java/lang/(Float|Double)#(\\w+ToRaw\\w+Bits|\\w+BitsTo\\w+)\\(",
          "java/lang/(Boolean|Byte|Character|Short|Integer|Long)#valueOf\\([ZBCSIJ]\\)",
          "java/lang/String#(hashCode|length|isEmpty)\\(",
          "java/lang/StringUTF16#isBigEndian\\(");

  private static final Pattern PURE =
      anyOf(
          "java/lang/(Strict)?Math#(?!random|<)\\w+" + VALUES,
          "java/lang/Character#(is|to|digit|forDigit|get(Type|NumericValue))\\w*" + VALUES,
          "java/lang/(Byte|Short|Integer|Long|Float|Double)#(to\\w*String|parse\\w+|valueOf)"
              + VALUES,
          "java/lang/String#(charAt|codePointAt|compareTo|compareToIgnoreCase|concat|endsWith|equalsIgnoreCase|indexOf|isBlank"
              + "|lastIndexOf|regionMatches|repeat|replace|startsWith|strip\\w*|substring|toCharArray|trim|valueOf)"
              + VALUES,
          "java/lang/String#(matches|replaceAll|replaceFirst|split)" + VALUES,
          "java/util/regex/Pattern#compile\\(Ljava/lang/String;",
          "java/lang/Class#(is(AssignableFrom|Hidden|AnonymousClass|LocalClass|MemberClass|Enum)|get(Simple|Canonical|Type)Name|toString)\\(",
          "java/lang/reflect/Array#(getLength\\(|newInstance\\(Ljava/lang/Class;I\\))",
          "java/lang/NullPointerException#getExtendedNPEMessage\\(",
          "jdk/internal/util/Preconditions#outOfBounds\\(",
          "jdk/internal/event/ThrowableTracer#trace");

  private static final List<Described> OTHERS =
      List.of(
          new Described("java/lang/System#arraycopy\\(", "0[]", "2[]"),
          new Described("java/util/Arrays#sort\\(\\[[BCSIJFD](II)?\\)", "0[]", "0[]"),
          new Described("java/util/Arrays#equals\\(\\[[ZBCSIJFD]\\[", "0[] 1[]", ""),
          new Described("java/util/Arrays#hashCode\\(\\[[ZBCSIJFD]\\)", "0[]", ""),
          new Described("java/lang/Throwable#fillInStackTrace\\(I\\)", "", "0.backtrace 0.depth"),
          new Described(
              "java/lang/AbstractStringBuilder#append\\([IJFD]\\)",
              "0.count 0.coder 0.value 0.value[]",
              "0.count 0.value 0.value[]"));

  /** An identity hash differs from run to run, so it counts as a read. */
  private static final Pattern HASHES =
      anyOf("java/lang/Object#hashCode\\(", "java/lang/System#identityHashCode\\(");

  /**
   * What is read and written, each as a parameter's position, perhaps a field, and perhaps {@code
   * []}.
   */
  private record Described(Pattern methods, String reads, String writes) {
    Described(String methods, String reads, String writes) {
      this(Pattern.compile(methods), reads, writes);
    }
  }

  private JdkEffects() {}

  static boolean alwaysReturns(Program program, MethodRef method) {
    return program.isJdkClass(method.owner()) && names(TOTAL, method);
  }

  /** Null if the method is not described. */
  static @Nullable EffectSummary of(Program program, FieldKinds fields, MethodContext context) {
    MethodRef method = context.method();
    if (method.equals(Dispatcher.CLONE) && context.receiver() != null) {
      return ofClone(program, fields, context.receiver());
    }
    ClassFile owner = program.find(method.owner());
    if (owner == null || !program.isJdkClass(owner.name())) {
      return null;
    }
    EffectSummary summary = new EffectSummary();
    if (names(TOTAL, method) || names(PURE, method)) {
      return summary;
    }
    if (names(HASHES, method)) {
      summary.add(
          new SideEffect(SideEffect.Kind.READ, "java.lang.Object#hashCode", false),
          ObjectPaths.SHARED);
      return summary;
    }
    for (Described described : OTHERS) {
      if (names(described.methods(), method)) {
        add(SideEffect.Kind.READ, described.reads(), owner, summary);
        add(SideEffect.Kind.WRITE, described.writes(), owner, summary);
        return summary;
      }
    }
    return null;
  }

  /** To copy an object of a known class reads all its fields. Null if a finalizer may run. */
  private static @Nullable EffectSummary ofClone(Program program, FieldKinds fields, String type) {
    Hierarchy.Ancestry ancestry = program.hierarchy().ancestry(type);
    if (Types.isArray(type)
        || !ancestry.rooted()
        || ancestry.chain().stream()
            .anyMatch(
                file ->
                    !file.name().equals(Types.OBJECT)
                        && file.method(ClassTraits.FINALIZE) != null)) {
      return null;
    }
    EffectSummary summary = new EffectSummary();
    ancestry.chain().stream()
        .flatMap(file -> file.fields().keySet().stream())
        .filter(field -> !fields.has(field, Opcodes.ACC_STATIC) && !fields.isConstant(field))
        .forEach(
            field ->
                summary.add(
                    SideEffect.onField(fields.readOf(field), field, false), ObjectPaths.of(0)));
    return summary;
  }

  /** A field that this JDK does not have is left out. */
  private static void add(
      SideEffect.Kind kind, String paths, ClassFile owner, EffectSummary summary) {
    for (String path : Splitter.on(' ').omitEmptyStrings().split(paths)) {
      ObjectPaths parameter = ObjectPaths.of(Character.digit(path.charAt(0), 10));
      SideEffect onElements = SideEffect.onField(kind, FieldRef.ELEMENT, false);
      String rest = path.substring(1);
      if (rest.equals("[]")) {
        summary.add(onElements, parameter);
      }
      for (FieldRef field : owner.fields().keySet()) {
        if (rest.equals("." + field.name())) {
          summary.add(SideEffect.onField(kind, field, false), parameter);
        } else if (rest.equals("." + field.name() + "[]")) {
          summary.add(onElements, parameter.then(Set.of(), field));
        }
      }
    }
  }

  private static boolean names(Pattern methods, MethodRef method) {
    return methods.matcher(method.owner() + "#" + method.name() + method.descriptor()).lookingAt();
  }

  private static Pattern anyOf(String... methods) {
    return Pattern.compile(String.join("|", methods));
  }
}
