package dev.moat.effects.identity;

import dev.moat.callgraph.world.ClosedWorld;
import dev.moat.program.symbol.MethodRef;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The methods by which the JDK gets at an object that it is not given. Any other part of
 * reflection, such as {@code Field.getName} or {@code Field.getInt}, yields no object of the
 * program. Which code reflection may run is another question, which {@code ReflectiveCall} answers.
 */
enum ReflectiveApi {
  FINDS_FIELDS("java/lang/Class#get(Declared)?Fields?\\("),
  FINDS_METHODS("java/lang/Class#get(Declared)?Methods?\\("),
  FINDS_CONSTRUCTORS("java/lang/Class#get(Declared)?Constructors?\\("),

  /** Gives methods or constructors of the program that no operand names. */
  FINDS_RELATED(
      "java/lang/(Class#get(RecordComponents|Enclosing(Method|Constructor))|reflect/TypeVariable#getGenericDeclaration)\\("),

  USES_FIELD("java/lang/reflect/Field#(get|set)\\("),
  USES_METHOD("java/lang/reflect/(Method#invoke|InvocationHandler#invokeDefault)\\("),
  USES_CONSTRUCTOR("java/lang/reflect/Constructor#newInstance\\("),
  INSTANTIATES("java/lang/Class#newInstance\\(|(sun|jdk/internal)/misc/Unsafe#allocateInstance\\("),

  UNREFLECTS_FIELD("java/lang/invoke/MethodHandles\\$Lookup#unreflect(Getter|Setter|VarHandle)\\("),
  UNREFLECTS_METHOD("java/lang/invoke/MethodHandles\\$Lookup#unreflect(Special)?\\("),
  UNREFLECTS_CONSTRUCTOR("java/lang/invoke/MethodHandles\\$Lookup#unreflectConstructor\\("),

  /** An offset names no field, so {@code Unsafe} has a handle of each. */
  HANDLES_FIELD(
      "java/lang/invoke/MethodHandles\\$Lookup#find(Static)?(Getter|Setter|VarHandle)\\("
          + "|java/util/concurrent/atomic/AtomicReferenceFieldUpdater#newUpdater\\("
          + "|(sun|jdk/internal)/misc/Unsafe#\\w+(Object|Reference)\\w*\\("),
  HANDLES_METHOD("java/lang/invoke/MethodHandles\\$Lookup#(find(Static|Virtual|Special)|bind)\\("),
  HANDLES_CONSTRUCTOR("java/lang/invoke/MethodHandles\\$Lookup#findConstructor\\("),

  LOADS_SERVICES("java/util/ServiceLoader#load"),
  STREAMS_OBJECTS("java/io/Object(In|Out)put\\w*#(<init>|(read|write)(Object|Unshared))\\("),

  /** A transformer works by name only with a style sheet, and the events of beans never do. */
  REACHES_ANYTHING(
      "java/lang/(invoke/ConstantBootstraps#|constant/\\w+#resolve|runtime/)"
          + "|javax/xml/transform/[\\w/]*Factory#new\\w+\\(Ljavax/xml/transform/Source;"
          + "|(?!javax/xml/transform/|java/beans/\\w*(PropertyChange|PropertyVeto|VetoableChange))"
          + ClosedWorld.CALLS_BY_NAME);

  /**
   * Where to look for a method that is itself called by reflection, on a class that is not known.
   */
  static final List<String> OWNERS =
      List.of(
          "java/lang/Class",
          "java/lang/reflect/Field",
          "java/lang/reflect/Method",
          "java/lang/reflect/Constructor",
          "java/lang/reflect/InvocationHandler",
          "java/lang/invoke/MethodHandles$Lookup",
          "java/lang/invoke/ConstantBootstraps",
          "java/util/concurrent/atomic/AtomicReferenceFieldUpdater",
          "java/util/ServiceLoader",
          "java/io/ObjectInputStream",
          "java/io/ObjectOutputStream",
          "sun/misc/Unsafe");

  private final Pattern methods;

  ReflectiveApi(String methods) {
    this.methods = Pattern.compile(methods);
  }

  /** Null for a method that gets only at what it is given. */
  static @Nullable ReflectiveApi of(MethodRef method) {
    String name = method.owner() + "#" + method.name() + method.descriptor();
    for (ReflectiveApi api : values()) {
      if (api.methods.matcher(name).lookingAt()) {
        return api;
      }
    }
    return null;
  }
}
