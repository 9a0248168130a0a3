package org.polgrad.app.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.polgrad.core.support.AtomicFile;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.YamlReader;

/** The configs that come with Polgrad, and copies of them for a user to start from. */
public final class ShippedConfigs {
  private static final String ENDING = ".yaml";

  private final Path configs;
  private final Path schema;

  private ShippedConfigs(Path home) {
    configs = home.resolve("configs");
    schema = home.resolve(ConfigSchema.FILE);
  }

  /** Looks above the running code, which lies inside the checkout or the unpacked archive. */
  public static ShippedConfigs find() throws URISyntaxException {
    Path code =
        Path.of(ShippedConfigs.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    for (Path home = code; home != null; home = home.getParent()) {
      if (Files.exists(home.resolve(ConfigSchema.FILE))) {
        return new ShippedConfigs(home);
      }
    }
    throw Place.of(code)
        .error(
            "the folders 'configs' and 'docs' are not beside Polgrad",
            "Maybe run it from a checkout, or from the whole release archive.");
  }

  /** Such as lost-sales and practice/hotel. */
  public List<String> names() throws IOException {
    Path root = configs.toRealPath();
    try (Stream<Path> files = Files.find(root, 2, (file, kind) -> kind.isRegularFile())) {
      return files
          .map(file -> root.relativize(file).toString().replace('\\', '/'))
          .filter(name -> name.endsWith(ENDING))
          .map(name -> name.substring(0, name.length() - ENDING.length()))
          .sorted()
          .toList();
    }
  }

  /**
   * Copies a config, with those that it extends and its data, to the same places under a folder. Of
   * the latter, one that is already there is kept.
   */
  public void copy(String stated, Path folder, Consumer<String> notice) throws IOException {
    Path config = Path.of(known(stated) + ENDING);
    Path copy = folder.resolve(config);
    if (Files.exists(copy, LinkOption.NOFOLLOW_LINKS)) {
      throw Place.of(copy)
          .error("the file exists already", "Maybe rename it, or pick another folder with --out.");
    }
    for (Path file : withNeeds(config)) {
      Path target = folder.resolve(file);
      if (Files.exists(target, LinkOption.NOFOLLOW_LINKS)) {
        notice.accept("Kept your " + target + ", which " + copy + " reads");
        continue;
      }
      try {
        Files.createDirectories(target.toAbsolutePath().resolveSibling(".").normalize());
      } catch (IOException error) {
        throw Place.of(target)
            .error(
                "its folder cannot be made: " + Text.reason(error),
                "Maybe pick another folder with --out.");
      }
      AtomicFile.write(target, content(file));
      notice.accept("Saved " + target);
    }
  }

  /** A config in a subfolder may go by its last name alone. */
  private String known(String stated) throws IOException {
    String name = stated.replace('\\', '/').replaceAll("^configs/|\\.yaml$", "");
    List<String> names = names();
    String cause = "no shipped config is named " + Text.quote(stated);
    Stream<String> nested = names.stream().filter(each -> each.endsWith("/" + name));
    return Stream.concat(names.stream().filter(name::equals), nested)
        .findFirst()
        .orElseThrow(() -> Place.of("init").error(cause, Text.suggest(name, names)));
  }

  /** The config comes last, so that it is never there without what it needs. */
  private List<Path> withNeeds(Path config) throws IOException {
    Entry root =
        new Entry(
            YamlReader.read(Files.readString(configs.resolve(config)), config.toString(), true),
            "",
            "");
    List<Path> files = new ArrayList<>();
    if (root.has("extends")) {
      files.addAll(withNeeds(config.resolveSibling(root.get("extends").file()).normalize()));
    }
    Stream.ofNullable(root.get("problem").get("data").optional("file", Entry::file))
        .map(data -> config.resolveSibling(data).normalize())
        .filter(data -> Files.exists(configs.resolve(data)))
        .forEach(files::add);
    files.add(config);
    return files;
  }

  private byte[] content(Path file) throws IOException {
    Path source = configs.resolve(file);
    return file.toString().endsWith(ENDING)
        ? ("# yaml-language-server: $schema=" + schema.toUri() + "\n" + Files.readString(source))
            .getBytes(UTF_8)
        : Files.readAllBytes(source);
  }
}
