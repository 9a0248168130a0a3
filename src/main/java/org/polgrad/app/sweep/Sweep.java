package org.polgrad.app.sweep;

import static java.util.Objects.requireNonNull;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.app.config.Config;
import org.polgrad.app.config.ConfigLoader;
import org.polgrad.app.config.SolvedBaselines;
import org.polgrad.app.config.SweepSpec;
import org.polgrad.app.job.Job;
import org.polgrad.app.train.StartResolver;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.FolderLock;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.learn.loop.Event;
import org.polgrad.learn.loop.Listener;
import org.polgrad.learn.loop.TrainingSpec;
import org.polgrad.simulate.paths.EvaluationPaths;

/** Runs every setting of a config on every seed, in rounds if poor settings are to stop early. */
public final class Sweep {
  /**
   * A test takes this many path-periods for each update of the longest run, so that it costs a
   * small share of training.
   */
  private static final int TEST_STEPS_PER_UPDATE = 1000;

  /**
   * Stored runs are found by a hash of the test's size, so this must not follow training's default.
   */
  private static final int ASSUMED_UPDATES = 2000;

  private static final int MOST_WARNINGS = 20;

  /** The first round is no shorter than this share of a run. */
  private static final double SHORTEST_ROUND = 0.03;

  private final Function<List<ConfigLoader.Setting>, Config> source;
  private final Config base;
  private final SweepSpec spec;
  private final Listener listener;
  private final List<SettingSummary> summaries = new ArrayList<>();
  private final Set<String> warnings = new LinkedHashSet<>();
  private final Map<String, JsonObject> solved = new HashMap<>();
  private final Map<Path, String> digests = new LinkedHashMap<>();

  /** Loads and checks every setting. If none is valid, the first error is the sweep's. */
  public Sweep(Function<List<ConfigLoader.Setting>, Config> source, Listener listener) {
    this.source = source;
    this.listener = listener;
    base = source.apply(List.of());
    SweepSpec stated = base.sweep();
    if (stated == null) {
      throw base.problem()
          .place()
          .error(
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
          StartResolver.verify(Job.of(requireNonNull(trials.get(0).config)));
        }
        proven = true;
        summaries.add(new SettingSummary(setting, trials));
      } catch (BadInputException refusal) {
        refusals.add(refusal);
        List<Trial> failed = seeds().stream().map(seed -> new Trial(setting, seed, null)).toList();
        failed.forEach(
            trial -> trial.accept(Tasks.Reply.failed(String.valueOf(refusal.getMessage()))));
        summaries.add(new SettingSummary(setting, failed));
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
    config.warnings().stream()
        .filter(warnings::add)
        .map(Event.Warning::new)
        .forEach(listener::hear);
    return config;
  }

  /** Runs what the folder does not hold yet, and writes the summary there. */
  public SweepResult run(Path folder, Cluster cluster) {
    requireOwn(folder);
    try (FolderLock unused = FolderLock.take(folder)) {
      Map<String, List<SettingSummary>> byProblem = new LinkedHashMap<>();
      for (SettingSummary each : summaries) {
        byProblem
            .computeIfAbsent(SettingSummary.describe(each.instance()), key -> new ArrayList<>())
            .add(each);
      }
      List<List<SettingSummary>> instances = List.copyOf(byProblem.values());
      double[] shares = shares(instances.stream().mapToInt(List::size).max().orElseThrow());
      List<Trial> valid = trials(summaries).filter(trial -> trial.config != null).toList();
      int steps = testSteps(valid);
      valid.forEach(trial -> trial.locate(folder.resolve("runs"), identity(trial, steps, shares)));
      long done = valid.stream().filter(Trial::isTested).count();
      listener.hear(
          new Event.Notice(
              valid.size() + " runs on " + cluster.name() + "; " + done + " already done"));
      runRounds(instances, shares, steps, cluster);
      collectWarnings(valid);
      List<List<SettingSummary>> ranked = best(instances, shares.length, 1);
      SweepResult result =
          new SweepResult(base, trials(summaries).toList(), ranked, List.copyOf(warnings));
      result.save(folder);
      return result;
    }
  }

  private static void requireOwn(Path folder) {
    FolderLock.requireWritable(folder);
    for (String name : SweepResult.FILES) {
      if (Files.exists(folder.resolve(name)) && !Files.exists(folder.resolve(SweepResult.JSON))) {
        throw Place.of(folder)
            .error(
                "the folder holds a " + name + " that is not a sweep's",
                "Maybe choose another folder with --out.");
      }
    }
  }

  private static int testSteps(List<Trial> trials) {
    long updates = 0;
    for (Trial trial : trials) {
      Integer stated = config(trial).training().updates();
      updates = Math.max(updates, Objects.requireNonNullElse(stated, ASSUMED_UPDATES));
    }
    return (int) Math.min(EvaluationPaths.TEST_STEPS, TEST_STEPS_PER_UPDATE * updates);
  }

  /** All that decides a run, apart from its config. */
  private String identity(Trial trial, int steps, double[] shares) {
    Collection<Path> files = ConfigLoader.files(config(trial).yaml()).values();
    return steps + " " + Arrays.toString(shares) + files.stream().map(this::digest).toList();
  }

  private void runRounds(
      List<List<SettingSummary>> instances, double[] shares, int steps, Cluster cluster) {
    List<List<SettingSummary>> left = instances;
    for (int round = 0; round < shares.length; round++) {
      int done = round;
      Predicate<Trial> due = trial -> !trial.isFailed() && trial.rounds() == done;
      train(
          left.stream().flatMap(Sweep::trials).filter(due).toList(), shares[round], steps, cluster);
      left = best(left, round + 1, Math.max(1, spec.halving()));
    }
  }

  /** For each problem, one in so many of its settings, from the best down. */
  private static List<List<SettingSummary>> best(
      List<List<SettingSummary>> instances, int rounds, int oneIn) {
    Comparator<SettingSummary> order = SettingSummary.byValidation(rounds);
    return instances.stream()
        .map(all -> all.stream().sorted(order).limit((all.size() + oneIn - 1) / oneIn).toList())
        .toList();
  }

  private void collectWarnings(List<Trial> trials) {
    Map<String, Set<String>> settings = new LinkedHashMap<>();
    for (Trial trial : trials.stream().filter(Trial::isTested).toList()) {
      for (JsonElement warning : trial.record().getAsJsonArray("warnings")) {
        settings
            .computeIfAbsent(warning.getAsString(), absent -> new LinkedHashSet<>())
            .add(SettingSummary.describe(trial.setting));
      }
    }
    // A warning that not every setting drew says which did.
    settings.entrySet().stream()
        .limit(MOST_WARNINGS)
        .map(
            each ->
                (each.getValue().size() < summaries.size()
                        ? "with " + String.join("; ", each.getValue()) + ": "
                        : "")
                    + each.getKey())
        .forEach(warnings::add);
    if (seeds().size() == 1) {
      warnings.add(
          "with one seed, the intervals cover the test paths alone. Maybe list more under"
              + " 'sweep.seeds'.");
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
          String part = share < 1 ? ", to " + Text.number(100 * share, 2) + "% of its updates" : "";
          String count = "run " + done.incrementAndGet() + " of " + ready.size();
          listener.hear(new Event.Notice(count + part + ": " + SweepResult.describe(trial)));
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
    return SettingSummary.describe(shapingBaselines(trial));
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
    try {
      if (Files.isReadable(file) && !digests.containsKey(file)) {
        digests.put(file, NamedFile.digest(file));
      }
      return digests.getOrDefault(file, "");
    } catch (IOException error) {
      throw BadInputException.unreadable(Place.of(file), file, error);
    }
  }

  private static Config config(Trial trial) {
    return requireNonNull(trial.config);
  }

  private static Stream<Trial> trials(List<SettingSummary> summaries) {
    return summaries.stream().flatMap(each -> each.trials().stream());
  }
}
