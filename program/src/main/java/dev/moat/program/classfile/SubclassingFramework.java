package dev.moat.program.classfile;

import java.nio.charset.StandardCharsets;
import java.util.List;

/**
 * A library that is known to subclass at run time. A program that uses one runs with it, whether or
 * not it is on the analysed class path.
 *
 * @param packages the starts of the names of its classes
 */
public record SubclassingFramework(String name, List<String> packages) {
  private static final List<SubclassingFramework> KNOWN =
      List.of(
          of("Spring", "org/springframework/"),
          of("Hibernate", "org/hibernate/"),
          of("JPA", "javax/persistence/", "jakarta/persistence/"),
          of("Guice", "com/google/inject/"),
          of("CDI", "javax/enterprise/", "jakarta/enterprise/"),
          of("Mockito", "org/mockito/"),
          of("EasyMock", "org/easymock/"),
          of("Byte Buddy", "net/bytebuddy/"),
          of("CGLIB", "net/sf/cglib/"),
          of("Javassist", "javassist/"));
  private static final List<String> PACKAGES =
      KNOWN.stream().flatMap(framework -> framework.packages.stream()).toList();

  private static SubclassingFramework of(String name, String... packages) {
    return new SubclassingFramework(name, List.of(packages));
  }

  /** Those that a class refers to, or names in a descriptor, as its annotations do. */
  public static List<SubclassingFramework> usedBy(ClassFile file) {
    // Each of those names is a part of the bytes, and few classes hold any.
    String text = new String(file.bytes(), StandardCharsets.ISO_8859_1);
    if (!holdsAnyPackage(text)) {
      return List.of();
    }
    return KNOWN.stream()
        .filter(
            framework ->
                file.references().stream().anyMatch(framework::owns)
                    || framework.packages.stream().anyMatch(start -> text.contains("L" + start)))
        .toList();
  }

  /** Every package ends in a slash, so one pass over the slashes finds them all. */
  private static boolean holdsAnyPackage(String text) {
    for (int slash = text.indexOf('/'); slash >= 0; slash = text.indexOf('/', slash + 1)) {
      for (int i = 0; i < PACKAGES.size(); i++) {
        String start = PACKAGES.get(i);
        if (slash > 0
            && text.charAt(slash - 1) == start.charAt(start.length() - 2)
            && text.startsWith(start, slash + 1 - start.length())) {
          return true;
        }
      }
    }
    return false;
  }

  /** Whether a class is the part of it that defines the subclasses. */
  public boolean generatesThrough(ClassFile file) {
    return owns(file.name()) && ClassLoading.of(file) == ClassLoading.INJECTS;
  }

  private boolean owns(String className) {
    return packages.stream().anyMatch(className::startsWith);
  }
}
