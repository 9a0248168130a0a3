package org.polgrad.sweep;

import static java.util.Objects.requireNonNull;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.checkpoint.PolicyFile;
import org.polgrad.config.Config;
import org.polgrad.config.ConfigLoader;
import org.polgrad.config.SolvedBaselines;
import org.polgrad.config.SweepSpec;
import org.polgrad.evaluate.Plan;
import org.polgrad.run.Jobs;
import org.polgrad.run.Observer;
import org.polgrad.support.BadInputException;
import org.polgrad.support.Digests;
import org.polgrad.support.FolderLock;
import org.polgrad.support.Place;
import org.polgrad.support.Text;
import org.polgrad.train.TrainingSpec;

/** Runs every setting of a config on every seed, in rounds if poor settings are to stop early. */
public final class Sweep {
  /**
   * A test takes this many path-periods for each update of the longest run, so that it costs a
   * small share of training.
   */
  private static final int TEST_STEPS_PER_UPDATE = 1000;

  private static final int USUAL_UPDATES = 2000;
  private static final int MOST_WARNINGS = 20;

  /** The first round is no shorter than this share of a run. */
  private static final double SHORTEST_ROUND = 0.03;

  private final Function<List<ConfigLoader.Setting>, Config> source;
  private final Config base;
  private final SweepSpec spec;
  private final Observer observer;
  private final List<Standing> standings = new ArrayList<>();
  private final Set<String> warnings = new LinkedHashSet<>();
  private final Map<String, JsonObject> solved = new HashMap<>();
  private final Map<Path, String> digests = new LinkedHashMap<>();

  /** Loads and checks every setting. If none is valid, the first error is the sweep's. */
  public Sweep(Function<List<ConfigLoader.Setting>, Config> source, Observer observer) {
    this.source = source;
    this.observer = observer;
    base = source.apply(List.of());
    SweepSpec stated = base.sweep();
    if (stated == null) {
      throw new BadInputException(
          base.problem().place(),
          "the config has no 'sweep' section",
          "Maybe add 'sweep: {seeds: [1, 2, 3], grid: {training.rate: [0.003, 0.01]}}'.");
    }
    spec = stated;
    List<BadInputException> refusals = new ArrayList<>();
    boolean proven = false;
    for (List<SweepSpec.Choice> setting : spec.settings()) {
      try {
        List<Trial> trials =
            seeds().stream().map(seed -> new Trial(setting, seed, load(setting, seed))).toList();
        if (!proven) {
          Jobs.verify(requireNonNull(trials.get(0).config));
        }
        proven = true;
        standings.add(new Standing(setting, trials));
      } catch (BadInputException refusal) {
        refusals.add(refusal);
        standings.add(
            new Standing(
                setting, seeds().stream().map(seed -> new Trial(setting, seed, null)).toList()));
        standings
            .get(standings.size() - 1)
            .trials()
            .forEach(
                trial -> trial.accept(Tasks.Reply.failed(String.valueOf(refusal.getMessage()))));
      }
    }
    if (!proven) {
      throw refusals.get(0);
    }
  }

  private List<Long> seeds() {
    return spec.seeds().isEmpty() ? List.of(base.training().seed()) : spec.seeds();
  }

  private Config load(List<SweepSpec.Choice> setting, long seed) {
    List<ConfigLoader.Setting> settings =
        new ArrayList<>(setting.stream().map(SweepSpec.Choice::setting).toList());
    settings.add(ConfigLoader.Setting.parse("training.seed=" + seed));
    settings.add(ConfigLoader.Setting.parse("sweep=null"));
    Config config = source.apply(settings);
    config.warnings().stream().filter(warnings::add).forEach(observer::warning);
    return config;
  }

  /** Runs what the folder does not hold yet, and writes the summary there. */
  public SweepResult run(Path folder, Cluster cluster) {
    FolderLock.requireWritable(folder);
    for (String name : SweepResult.FILES) {
      if (Files.exists(folder.resolve(name)) && !Files.exists(folder.resolve(SweepResult.JSON))) {
        throw new BadInputException(
            Place.of(folder),
            "the folder holds a " + name + " that is not a sweep's",
            "Maybe choose another folder with --out.");
      }
    }
    try (FolderLock unused = FolderLock.take(folder)) {
      List<List<Standing>> instances =
          List.copyOf(
              standings.stream()
                  .collect(
                      Collectors.groupingBy(
                          each -> Standing.describe(each.instance()),
                          LinkedHashMap::new,
                          Collectors.toList()))
                  .values());
      double[] shares = shares(instances.stream().mapToInt(List::size).max().orElseThrow());
      List<Trial> valid = trials(standings).filter(trial -> trial.config != null).toList();
      int updates =
          valid.stream()
              .mapToInt(
                  trial ->
                      Objects.requireNonNullElse(config(trial).training().updates(), USUAL_UPDATES))
              .max()
              .orElseThrow();
      int steps = (int) Math.min(Plan.TEST_STEPS, (long) TEST_STEPS_PER_UPDATE * updates);
      valid.forEach(
          trial ->
              trial.locate(
                  folder.resolve("runs"),
                  steps
                      + " "
                      + Arrays.toString(shares)
                      + ConfigLoader.files(config(trial).yaml()).values().stream()
                          .map(this::digest)
                          .toList()));
      observer.notice(
          valid.size()
              + " runs on "
              + cluster.name()
              + "; "
              + valid.stream().filter(Trial::isTested).count()
              + " already done");
      List<List<Standing>> left = instances;
      for (int round = 0; round < shares.length; round++) {
        int done = round;
        train(
            left.stream()
                .flatMap(Sweep::trials)
                .filter(trial -> !trial.isFailed() && trial.rounds() == done)
                .toList(),
            shares[round],
            steps,
            cluster);
        left =
            left.stream()
                .map(
                    group ->
                        group.stream()
                            .sorted(Standing.byValidation(done + 1))
                            .limit((long) Math.ceil(group.size() / Math.max(1.0, spec.halving())))
                            .toList())
                .toList();
      }
      valid.stream()
          .filter(Trial::isTested)
          .flatMap(trial -> trial.record().getAsJsonArray("warnings").asList().stream())
          .map(JsonElement::getAsString)
          .distinct()
          .limit(MOST_WARNINGS)
          .forEach(warnings::add);
      if (seeds().size() == 1) {
        warnings.add(
            "with one seed, the intervals cover the test paths alone. Maybe list more under"
                + " 'sweep.seeds'.");
      }
      SweepResult result =
          new SweepResult(
              base,
              trials(standings).toList(),
              instances.stream()
                  .map(
                      group -> group.stream().sorted(Standing.byValidation(shares.length)).toList())
                  .toList(),
              List.copyOf(warnings));
      result.save(folder);
      return result;
    }
  }

  /** The share of its updates that a run has made at the end of each round. */
  private double[] shares(int settings) {
    int cuts = 0;
    while (spec.halving() > 0
        && Math.pow(spec.halving(), cuts) < settings / 2.0
        && Math.pow(spec.halving(), -cuts - 1) >= SHORTEST_ROUND) {
      cuts++;
    }
    int last = cuts;
    return IntStream.rangeClosed(0, last)
        .mapToDouble(round -> Math.pow(Math.max(1, spec.halving()), round - last))
        .toArray();
  }

  private void train(List<Trial> trials, double share, int steps, Cluster cluster) {
    solve(trials, cluster);
    List<Trial> ready = trials.stream().filter(trial -> !trial.isFailed()).toList();
    AtomicInteger done = new AtomicInteger();
    cluster.run(
        ready.stream()
            .map(trial -> new Tasks.Train(withSolvedBaselines(trial), trial.state(), share, steps))
            .toList(),
        digests.keySet(),
        (number, reply) -> {
          Trial trial = ready.get(number);
          trial.accept(reply);
          observer.notice(
              "run "
                  + done.incrementAndGet()
                  + " of "
                  + ready.size()
                  + (share < 1 ? ", to " + Text.number(100 * share, 2) + "% of its updates" : "")
                  + ": "
                  + SweepResult.describe(trial));
        });
  }

  /** Solves the baselines once for each problem, on the first seed. */
  private void solve(List<Trial> trials, Cluster cluster) {
    Map<String, String> wanted = new LinkedHashMap<>();
    for (Trial trial : trials) {
      if (!config(trial).baselines().isEmpty() && !solved.containsKey(baselineKey(trial))) {
        wanted.computeIfAbsent(
            baselineKey(trial), key -> load(shapingBaselines(trial), seeds().get(0)).yaml());
      }
    }
    List<String> keys = List.copyOf(wanted.keySet());
    cluster.run(
        wanted.values().stream().map(Tasks.Solve::new).toList(),
        digests.keySet(),
        (number, reply) -> solved.put(keys.get(number), reply.object()));
    for (Trial trial : trials) {
      JsonObject answer = solved.get(baselineKey(trial));
      if (answer != null && answer.has("error")) {
        trial.accept(Tasks.Reply.failed(answer.get("error").getAsString()));
      }
    }
  }

  private static List<SweepSpec.Choice> shapingBaselines(Trial trial) {
    return trial.setting.stream()
        .filter(choice -> !choice.key().matches("(training|policy)\\b.*"))
        .toList();
  }

  private static String baselineKey(Trial trial) {
    return Standing.describe(shapingBaselines(trial));
  }

  private String withSolvedBaselines(Trial trial) {
    JsonObject answer = solved.get(baselineKey(trial));
    TrainingSpec.Teacher teacher = config(trial).training().imitate();
    return answer == null
        ? config(trial).yaml()
        : SolvedBaselines.writeInto(
            config(trial).yaml(),
            answer.getAsJsonObject("baselines"),
            teacher == null ? "" : teacher.baseline());
  }

  /** A file that cannot be read fails its own runs later. */
  private String digest(Path file) {
    Path source = PolicyFile.locate(file);
    try {
      if (Files.isReadable(source) && !digests.containsKey(file)) {
        digests.put(file, Digests.of(Files.readAllBytes(source)));
      }
      return digests.getOrDefault(file, "");
    } catch (IOException error) {
      throw BadInputException.unreadable(Place.of(source), source, error);
    }
  }

  private static Config config(Trial trial) {
    return requireNonNull(trial.config);
  }

  private static Stream<Trial> trials(List<Standing> standings) {
    return standings.stream().flatMap(each -> each.trials().stream());
  }
}
