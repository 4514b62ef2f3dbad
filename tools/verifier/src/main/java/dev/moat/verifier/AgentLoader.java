package dev.moat.verifier;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.security.AccessController;
import java.security.AllPermission;
import java.security.Permissions;
import java.security.PrivilegedAction;
import java.security.ProtectionDomain;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;

/** Loads the agent, and the libraries that it carries as resources. It cannot see the program. */
final class AgentLoader extends ClassLoader {
  static final String HOOKS = "dev.moat.verifier.hook.Hooks";

  private static final List<String> LIBRARIES =
      List.of("asm", "asm-tree", "asm-analysis", "jackson-core");

  static {
    registerAsParallelCapable();
  }

  private final Map<String, byte[]> libraryFiles = new HashMap<>();
  private final ProtectionDomain domain = trustedDomain();

  AgentLoader() throws IOException {
    super("moat-verifier", getPlatformClassLoader());
    for (String library : LIBRARIES) {
      try (ZipInputStream jar = new ZipInputStream(open("lib/" + library + ".jar"))) {
        for (ZipEntry entry = jar.getNextEntry(); entry != null; entry = jar.getNextEntry()) {
          libraryFiles.put(entry.getName(), jar.readAllBytes());
        }
      }
    }
  }

  static byte[] ownClassFile(String name) throws IOException {
    try (InputStream in = open("/" + fileOf(name))) {
      return in.readAllBytes();
    }
  }

  @Override
  protected Class<?> findClass(String name) throws ClassNotFoundException {
    try {
      byte[] bytes =
          name.startsWith("dev.moat.verifier.")
              ? readWithOwnPermissions(name)
              : libraryFiles.get(fileOf(name));
      if (bytes == null) {
        throw new ClassNotFoundException(name);
      }
      return defineClass(name, bytes, 0, bytes.length, domain);
    } catch (UncheckedIOException e) {
      throw new ClassNotFoundException(name, e);
    }
  }

  /** The program is on the stack, and a security manager may not let it read the agent. */
  @SuppressWarnings("removal")
  private static byte[] readWithOwnPermissions(String name) {
    PrivilegedAction<byte[]> reading =
        () -> {
          try {
            return ownClassFile(name);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        };
    return AccessController.doPrivileged(reading);
  }

  private static ProtectionDomain trustedDomain() {
    Permissions permissions = new Permissions();
    permissions.add(new AllPermission());
    return new ProtectionDomain(null, permissions);
  }

  private static String fileOf(String className) {
    return className.replace('.', '/') + ".class";
  }

  private static InputStream open(String resource) throws IOException {
    InputStream in = AgentLoader.class.getResourceAsStream(resource);
    if (in == null) {
      throw new FileNotFoundException("the agent lacks " + resource);
    }
    return in;
  }
}
