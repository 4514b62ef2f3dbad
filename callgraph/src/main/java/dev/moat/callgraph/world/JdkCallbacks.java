package dev.moat.callgraph.world;

import dev.moat.program.Program;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Member;
import dev.moat.program.symbol.MethodRef;
import java.lang.reflect.Modifier;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * What the JDK may make or call in a program, though it overrides nothing and no instruction names
 * it.
 */
public final class JdkCallbacks {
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

  /** The types of the JDK for which it loads no provider. */
  private static final Pattern NO_SERVICE =
      Pattern.compile(
          String.join(
              "|",
              "java/lang/(Object|Record|Enum|Number|Throwable|Thread|ThreadLocal|ClassLoader)",
              "java/lang/(Comparable|Cloneable|Iterable|CharSequence|Appendable|Readable|Runnable|AutoCloseable)",
              "java/(lang/(annotation|constant|ref)|util/function)/\\w+",
              "java/(lang|io|util)/\\w*(Exception|Error)",
              "java/io/(Serializable|Externalizable|Closeable|Flushable|\\w*(Reader|Writer|putStream))",
              "java/util/\\w*(Collection|List|Set|Map|Queue|Deque|Iterator|Comparator|Enumeration)",
              "java/util/(Map\\$Entry|RandomAccess|concurrent/Callable)",
              "java/(security/Secure|net/URL)ClassLoader"));

  private JdkCallbacks() {}

  public static boolean isCalledByName(MethodRef method) {
    return CALLED_BY_NAME.contains(method.name());
  }

  /**
   * Whether a property or a service file may name a class. A resource bundle need not be public.
   */
  static boolean mayBeProvider(ClassFile file, Program program) {
    return !file.isAbstract()
        && (file.isPublic() || hasPublicConstructor(file))
        && program.hierarchy().ancestry(file.name()).names().stream()
            .anyMatch(
                type ->
                    program.isJdkClass(type)
                        && program.find(type) != null
                        && !NO_SERVICE.matcher(type).matches());
  }

  /** The provider of a module may have a factory in place of a constructor. */
  static boolean hasProviderFactory(ClassFile file) {
    return file.methods().stream()
        .anyMatch(member -> member.isStatic() && member.ref().name().equals("provider"));
  }

  /** Whether the configuration of logging may name a class. */
  static boolean mayBeConfigured(ClassFile file) {
    return file.isPublic() && hasPublicConstructor(file);
  }

  private static boolean hasPublicConstructor(ClassFile file) {
    Member constructor = file.method(new MethodRef(file.name(), "<init>", "()V"));
    return constructor != null && Modifier.isPublic(constructor.access());
  }
}
