package org.polgrad.app.config;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.baseline.BaselineSpec;
import org.polgrad.baseline.FunctionBaseline;
import org.polgrad.baseline.Scoring;
import org.polgrad.core.support.Frame;
import org.polgrad.core.support.Place;
import org.polgrad.simulate.step.Decider;

/**
 * A config as a program states it: its text or file, changed keys, tables in memory, and functions
 * to compare with.
 *
 * @param frames by the key of the file that each stands for
 */
public record ConfigSource(
    Function<List<ConfigLoader.Setting>, Config> loader,
    List<ConfigLoader.Setting> settings,
    Map<String, Frame> frames,
    Map<String, Decider> functions) {
  public static ConfigSource file(Path config) {
    return of(settings -> ConfigLoader.load(config, settings));
  }

  public static ConfigSource text(String yaml) {
    return of(settings -> ConfigLoader.parse(yaml, "the config", settings));
  }

  private static ConfigSource of(Function<List<ConfigLoader.Setting>, Config> loader) {
    return new ConfigSource(loader, List.of(), Map.of(), Map.of());
  }

  public ConfigSource with(ConfigLoader.Setting setting) {
    return new ConfigSource(loader, joined(settings, List.of(setting)), frames, functions);
  }

  public ConfigSource withData(Frame data) {
    return new ConfigSource(loader, settings, put(frames, GivenFiles.DATA, data), functions);
  }

  /** The frame takes the place of a table's file or of its rows. */
  public ConfigSource withTable(String name, Frame items) {
    String key = "problem.tables." + name;
    List<ConfigLoader.Setting> noRows =
        List.of(new ConfigLoader.Setting(key + ".rows", "null", false, "the table " + name));
    return new ConfigSource(
        loader, joined(settings, noRows), put(frames, key + ".file", items), functions);
  }

  public ConfigSource against(String name, Decider function) {
    return new ConfigSource(loader, settings, frames, put(functions, name, function));
  }

  /**
   * Does some work on the config.
   *
   * @param folder where the work stores its run, beside which the data is then kept
   */
  public <R> R use(@Nullable Path folder, Function<Config, R> work) {
    return useVariants(folder, variants -> work.apply(variants.apply(List.of())));
  }

  /** The same for work that changes further keys. */
  public <R> R useVariants(
      @Nullable Path folder, Function<Function<List<ConfigLoader.Setting>, Config>, R> work) {
    return GivenFiles.during(
        frames,
        folder,
        files -> work.apply(more -> compared(loader.apply(joined(joined(settings, files), more)))));
  }

  private Config compared(Config config) {
    List<BaselineSpec> all = new ArrayList<>(config.baselines());
    List<String> ranged = List.copyOf(config.problem().ranges().keySet());
    functions.forEach(
        (name, function) -> {
          if (all.stream().anyMatch(stated -> stated.name().equals(name))) {
            throw Place.of(Scoring.subject(name))
                .error("the config has a baseline of this name", "Maybe choose another.");
          }
          all.add(
              new BaselineSpec(
                  name, false, new FunctionBaseline(function, config.policy(), ranged)));
        });
    return new Config(
        config.problem(),
        config.policy(),
        config.training(),
        config.evaluation(),
        all,
        config.sweep(),
        config.yaml(),
        config.warnings());
  }

  private static <T> List<T> joined(List<T> first, List<T> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }

  private static <T> Map<String, T> put(Map<String, T> map, String key, T value) {
    Map<String, T> more = new LinkedHashMap<>(map);
    more.put(key, value);
    return more;
  }
}
