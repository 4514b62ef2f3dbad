package dev.moat.program.classfile;

import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** How far the code of a class can bring in classes that the program does not hold. */
public enum ClassLoading {
  NONE,

  /** Through a loader of their own, so they see only what is public or protected. */
  LOADS,

  /** Into the package of an existing class, as libraries that subclass at run time do. */
  INJECTS;

  private static final String CLASS_LOADER = "java/lang/ClassLoader";
  private static final String LOOKUP = "java/lang/invoke/MethodHandles$Lookup";
  private static final Set<String> INJECTORS =
      Set.of(LOOKUP, "sun/misc/Unsafe", "jdk/internal/misc/Unsafe");

  private static final Set<String> DEFINERS =
      Set.of(
          "defineClass",
          "defineHiddenClass",
          "defineHiddenClassWithClassData",
          "defineAnonymousClass",
          "defineModules",
          "defineModulesWithOneLoader",
          "defineModulesWithManyLoaders");

  private static final Pattern DEFINER_TYPE =
      Pattern.compile("lang.ClassLoader|MethodHandles.Lookup|misc.Unsafe");

  /** The starts of the names of the JDK's loaders, compilers and script engines. */
  private static final Pattern LOADERS =
      Pattern.compile(
          String.join(
              "|",
              "com/sun/tools/javac/",
              "java/lang/instrument/Instrumentation",
              "java/net/URLClassLoader",
              "java/rmi/server/RMIClassLoader",
              "java/util/spi/ToolProvider",
              "javax/management/loading/",
              "javax/script/ScriptEngineManager",
              "javax/tools/ForwardingJavaFileManager",
              "javax/tools/JavaCompiler",
              "javax/tools/ToolProvider",
              "jdk/jshell/",
              "jdk/nashorn/"));

  private static final List<String> JDK_PACKAGES =
      List.of("java/", "javax/", "jdk/", "sun/", "com/sun/");

  /** The packages whose methods give only loaders that exist already. */
  private static final Set<String> LOADER_GETTERS = Set.of("java/lang", "java/security");

  /** Judges a class. Most are ruled out without parsing their code. */
  public static ClassLoading of(ClassFile file) {
    boolean suspect =
        file.references().stream().anyMatch(type -> type.equals(CLASS_LOADER) || isLoader(type))
            || new String(file.bytes(), StandardCharsets.ISO_8859_1).contains("define");
    return suspect ? file.traits().classLoading() : NONE;
  }

  /**
   * Judges the code of a class.
   *
   * @param called the methods that it calls or takes a handle of
   * @param literals the types whose class literal it holds
   * @param strings its string constants
   */
  static ClassLoading of(List<MethodRef> called, Set<String> literals, Set<String> strings) {
    boolean reflects =
        !Collections.disjoint(strings, DEFINERS)
            && called.stream()
                .anyMatch(call -> call.owner().equals(Types.CLASS) || call.owner().equals(LOOKUP));
    // A script engine may have a function of the same name, and reflects only on its own classes.
    boolean injects =
        reflects
            && Stream.of(
                    literals.stream(),
                    strings.stream(),
                    called.stream().map(call -> call.owner() + call.descriptor()))
                .flatMap(names -> names)
                .anyMatch(DEFINER_TYPE.asPredicate());
    if (injects || called.stream().anyMatch(ClassLoading::isInjection)) {
      return INJECTS;
    }
    return reflects
            || called.stream().anyMatch(ClassLoading::isLoading)
            || literals.stream().anyMatch(ClassLoading::isLoader)
        ? LOADS
        : NONE;
  }

  private static boolean isInjection(MethodRef call) {
    return INJECTORS.contains(call.owner()) && DEFINERS.contains(call.name());
  }

  private static boolean isLoading(MethodRef call) {
    return DEFINERS.contains(call.name()) || isLoader(call.owner()) || handsOutLoader(call);
  }

  private static boolean isLoader(String type) {
    return LOADERS.matcher(type).lookingAt();
  }

  private static boolean handsOutLoader(MethodRef call) {
    return call.descriptor().endsWith(")L" + CLASS_LOADER + ";")
        && JDK_PACKAGES.stream().anyMatch(call.owner()::startsWith)
        && !LOADER_GETTERS.contains(Types.packageOf(call.owner()));
  }
}
