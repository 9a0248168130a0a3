package org.polgrad.core.torch;

import ai.djl.util.Utils;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URL;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.Locale;
import java.util.Properties;
import java.util.stream.Stream;

/** Where DJL finds libtorch's native libraries: in a jar, in its cache, or in a user's folder. */
final class Natives {
  private static final String DESCRIPTION = "native/lib/pytorch.properties";

  private Natives() {}

  /** Such as linux-x86_64, as DJL names it. */
  static String platform() {
    String system = System.getProperty("os.name").toLowerCase(Locale.ROOT);
    return (system.startsWith("mac") ? "osx" : system.startsWith("win") ? "win" : system)
        + "-"
        + System.getProperty("os.arch").replace("amd64", "x86_64");
  }

  /** DJL takes a jar for the CPU whenever it sees one, even beside a GPU. This loader hides it. */
  static ClassLoader withoutCpuJars(ClassLoader loader) {
    return new ClassLoader(loader) {
      @Override
      public Enumeration<URL> getResources(String name) throws IOException {
        return name.equals(DESCRIPTION)
            ? Collections.enumeration(cudaJars(loader))
            : super.getResources(name);
      }
    };
  }

  private static List<URL> cudaJars(ClassLoader loader) {
    return loader.resources(DESCRIPTION).filter(Natives::isForCuda).toList();
  }

  private static boolean isForCuda(URL description) {
    try (InputStream in = description.openStream()) {
      Properties properties = new Properties();
      properties.load(in);
      return properties.getProperty("flavor", "").startsWith("cu");
    } catch (IOException error) {
      throw new UncheckedIOException(error);
    }
  }

  /** Whether libtorch for CUDA is in a jar or in the cache. */
  static boolean hasCuda(ClassLoader loader) {
    return !cudaJars(loader).isEmpty() || cached().findAny().isPresent();
  }

  private static Stream<File> cached() {
    return children(Utils.getEngineCacheDir("pytorch").toFile())
        .filter(folder -> folder.getName().startsWith(Torch.VERSION + "-cu"));
  }

  /**
   * DJL loads every library of a folder, and these fail without InfiniBand's drivers. It takes only
   * exact names, which hold a hash.
   */
  static List<String> unloadable() {
    Stream<File> own =
        Stream.ofNullable(Utils.getEnvOrSystemProperty("PYTORCH_LIBRARY_PATH")).map(File::new);
    return Stream.concat(own, cached())
        .flatMap(Natives::children)
        .map(File::getName)
        .filter(name -> name.startsWith("libcufile_rdma"))
        .distinct()
        .toList();
  }

  private static Stream<File> children(File folder) {
    return Stream.ofNullable(folder.listFiles()).flatMap(Stream::of);
  }
}
