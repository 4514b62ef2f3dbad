package dev.moat.tests;

import static java.lang.annotation.ElementType.CONSTRUCTOR;
import static java.lang.annotation.ElementType.METHOD;
import static java.lang.annotation.ElementType.PARAMETER;
import static java.lang.annotation.ElementType.TYPE;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.annotations.Confined;
import dev.moat.annotations.IgnoreAllocation;
import dev.moat.annotations.NoAllocation;
import dev.moat.annotations.NoEscape;
import dev.moat.annotations.TakesOwnership;
import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.model.JApiBehavior;
import japicmp.model.JApiChangeStatus;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import japicmp.model.JApiMethod;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import java.lang.annotation.ElementType;
import java.lang.annotation.Target;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import javassist.bytecode.AnnotationDefaultAttribute;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Programs written against 0.1.0 still compile and link. Its public declarations are kept as text,
 * a package to a file. They are compiled, and japicmp compares them with today's classes of the
 * same names, so internal classes may change freely.
 */
class ReleasedApiTest {
  @TempDir Path temp;

  @Test
  void nothingReleasedIsBroken() throws IOException {
    assertEquals(List.of(), breaks(text -> text));
  }

  /** Each row pretends that the release had promised something that today's classes lack. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "private Moat() {} | private Moat() {} public void gone() {} | Moat#gone",
        "private Moat() {} | public Moat() {} | Moat#Moat",
        "private Moat() {} | private Moat() {} public static class Gone {} | Moat$Gone",
        "long codeAfter) | int codeAfter) | Outcome#codeAfter",
        "STANDARD, | STANDARD, GONE, | Level#GONE",
        "void advanced(int p0, int p1); | '' | Progress#advanced",
        "throws java.io.IOException { | { | Jar#writeTo",
        "@interface Confined { | @interface Confined { int gone(); | Confined#gone"
      })
  void aBreakIsFound(String declared, String pretended, String member) throws IOException {
    List<String> found = breaks(text -> text.replace(declared, pretended));
    assertTrue(found.stream().anyMatch(line -> line.contains(member)), found.toString());
  }

  @Test
  void anAnnotationMayGainAnElementWithADefault() throws IOException {
    assertEquals(
        List.of(), breaks(text -> text.replace("boolean throwingPaths() default false;", "")));
  }

  /** To japicmp, any change of {@code @Target} is compatible. */
  @Test
  void annotationsKeepTheirTargets() {
    assertTargets(NoAllocation.class, METHOD, CONSTRUCTOR, TYPE);
    assertTargets(IgnoreAllocation.class, METHOD, CONSTRUCTOR);
    assertTargets(NoEscape.class, METHOD, CONSTRUCTOR, PARAMETER);
    assertTargets(Confined.class, PARAMETER, TYPE);
    assertTargets(TakesOwnership.class, PARAMETER);
  }

  private static void assertTargets(Class<?> annotation, ElementType... released) {
    List<ElementType> targets = List.of(annotation.getAnnotation(Target.class).value());
    assertTrue(targets.containsAll(List.of(released)), annotation + " has only " + targets);
  }

  private List<String> breaks(UnaryOperator<String> edit) throws IOException {
    Map<String, byte[]> released = compile(edit);
    Map<String, byte[]> today = new TreeMap<>();
    for (String name : released.keySet()) {
      try (InputStream in = getClass().getResourceAsStream("/" + name)) {
        if (in != null) {
          today.put(name, in.readAllBytes());
        }
      }
    }
    JarArchiveComparatorOptions options = new JarArchiveComparatorOptions();
    options.setNoAnnotations(true);
    List<String> found = new ArrayList<>();
    for (JApiClass type :
        new JarArchiveComparator(options).compare(archive(released), archive(today))) {
      String name = type.getFullyQualifiedName();
      List<JApiMethod> methods =
          type.getMethods().stream().filter(method -> !isNewWithDefault(method)).toList();
      collect(name, type, found);
      collect(name + " extends", type.getSuperclass(), found);
      type.getInterfaces().forEach(parent -> collect(name + " implements", parent, found));
      type.getFields().forEach(field -> collect(name + "#" + field.getName(), field, found));
      for (JApiBehavior member :
          Stream.<JApiBehavior>concat(methods.stream(), type.getConstructors().stream()).toList()) {
        String place =
            name + "#" + member.getName().substring(member.getName().lastIndexOf('.') + 1);
        collect(place, member, found);
        member.getParameters().forEach(parameter -> collect(place, parameter, found));
      }
      methods.forEach(
          method -> collect(name + "#" + method.getName(), method.getReturnType(), found));
    }
    return found;
  }

  private static void collect(String place, JApiCompatibility element, List<String> found) {
    element.getCompatibilityChanges().stream()
        .filter(change -> !change.isBinaryCompatible() || !change.isSourceCompatible())
        .forEach(change -> found.add(place + ": " + change.getType()));
  }

  /** To japicmp, a new element of an annotation is an abstract method that clients lack. */
  private static boolean isNewWithDefault(JApiMethod method) {
    return method.getChangeStatus() == JApiChangeStatus.NEW
        && method
                .getNewMethod()
                .orElseThrow()
                .getMethodInfo()
                .getAttribute(AnnotationDefaultAttribute.tag)
            != null;
  }

  private static JApiCmpArchive archive(Map<String, byte[]> classes) throws IOException {
    return new JApiCmpArchive(Fixtures.zip(classes), "0", "moat");
  }

  private Map<String, byte[]> compile(UnaryOperator<String> edit) throws IOException {
    List<JavaFileObject> sources = new ArrayList<>();
    for (Path file : Fixtures.filesBelow(Fixtures.RELEASED.resolve("api"))) {
      sources.add(new PackageSource(file.toUri(), edit.apply(Files.readString(file))));
    }
    StringWriter messages = new StringWriter();
    List<String> options = List.of("-proc:none", "--release", "17", "-d", temp.toString());
    assertTrue(
        ToolProvider.getSystemJavaCompiler()
            .getTask(messages, null, null, options, null, sources)
            .call(),
        messages::toString);
    return Fixtures.entries(temp, "");
  }

  /** A source file that may declare any number of public types. */
  private static final class PackageSource extends SimpleJavaFileObject {
    private final String text;

    PackageSource(URI file, String text) {
      super(file, Kind.SOURCE);
      this.text = text;
    }

    @Override
    public CharSequence getCharContent(boolean ignoreEncodingErrors) {
      return text;
    }

    @Override
    public boolean isNameCompatible(String simpleName, Kind kind) {
      return !simpleName.equals("module-info") && !simpleName.equals("package-info");
    }
  }
}
