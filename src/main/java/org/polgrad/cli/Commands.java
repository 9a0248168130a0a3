package org.polgrad.cli;

import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.app.Exporting;
import org.polgrad.app.Request;
import org.polgrad.app.Simulation;
import org.polgrad.app.act.Acting;
import org.polgrad.app.act.Explaining;
import org.polgrad.app.act.Explanations;
import org.polgrad.app.check.CheckReport;
import org.polgrad.app.check.Doctor;
import org.polgrad.app.check.GpuTrial;
import org.polgrad.app.compare.Result;
import org.polgrad.app.compare.ResultTable;
import org.polgrad.app.config.Config;
import org.polgrad.app.config.ConfigLoader;
import org.polgrad.app.config.ShippedConfigs;
import org.polgrad.app.job.Hardware;
import org.polgrad.app.store.Provenance;
import org.polgrad.app.store.RunFolder;
import org.polgrad.app.sweep.Cluster;
import org.polgrad.app.sweep.SplitEvaluation;
import org.polgrad.app.sweep.Sweep;
import org.polgrad.app.sweep.SweepResult;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.RunFailedException;
import org.polgrad.core.support.Text;
import org.polgrad.core.torch.GpuSetup;
import org.polgrad.engine.Engines;
import org.polgrad.engine.Precision;
import org.polgrad.learn.loop.Listener;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.plugin.Plugins;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The commands. Each hands its arguments to a job and prints what comes back. */
@Command(
    name = "polgrad",
    description = "Trains policies for sequential decision problems.",
    mixinStandardHelpOptions = true,
    addMethodSubcommands = false,
    versionProvider = Commands.Version.class,
    scope = CommandLine.ScopeType.INHERIT)
final class Commands {
  /** What a shell reports for Ctrl-C. */
  private static final int INTERRUPTED = 130;

  private final Console console;

  Commands(Console console) {
    this.console = console;
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"polgrad " + Provenance.version()};
    }
  }

  @Command(description = "Copy a shipped config as a starting point. With no name, list them.")
  void init(
      @Parameters(paramLabel = "NAME", arity = "0..1") @Nullable String name,
      @Option(
              names = "--out",
              paramLabel = "DIR",
              description = "Where the copy goes. Default: the present folder.")
          @Nullable Path out)
      throws IOException, URISyntaxException {
    ShippedConfigs shipped = ShippedConfigs.find();
    if (name == null) {
      shipped.names().forEach(console.out()::println);
    } else {
      shipped.copy(name, out == null ? Path.of("") : out, console.err()::println);
    }
  }

  @Command(description = "Train a policy, then test it against the baselines.")
  int train(
      @Parameters(paramLabel = "CONFIG") Path file,
      @Option(
              names = "--out",
              paramLabel = "DIR",
              description = "Where the run's files go. Default: runs/<config name>.")
          @Nullable Path out,
      @Option(names = "--overwrite", description = "Replace a run that is already in the folder.")
          boolean overwrite,
      @Option(names = "--resume", description = "Go on with the run that is in the folder.")
          boolean resume,
      @Mixin RunOptions options) {
    if (overwrite && resume) {
      throw Place.of("--resume")
          .error("a run cannot be both resumed and replaced", "Maybe leave out --overwrite.");
    }
    Hardware hardware = options.hardware();
    Config config = ConfigLoader.load(file, options.settings());
    RunFolder.Mode anew = overwrite ? RunFolder.Mode.OVERWRITE : RunFolder.Mode.REFUSE;
    try (Interruption interruption = new Interruption();
        RunFolder folder = new RunFolder(folder(file, out), resume ? RunFolder.Mode.RESUME : anew);
        Progress progress = new Progress(console, interruption, !options.json)) {
      Request.Run run = new Request.Train(config, hardware, folder, true).run(progress);
      Result result = run.result();
      if (result == null) {
        progress.notice(
            "Stopped after update " + run.updates() + ". The run is saved; go on with --resume.");
        return INTERRUPTED;
      }
      progress.notice("Saved " + folder.policy() + " and " + folder.report().getFileName());
      printAfterTable(result, options);
      return 0;
    }
  }

  private static Path folder(Path config, @Nullable Path stated) {
    return stated != null
        ? stated
        : Path.of("runs", String.valueOf(config.getFileName()).replaceFirst("(?<=.)\\.[^.]*$", ""));
  }

  @Command(description = "Test a saved policy, on its own problem or another of the same shape.")
  void evaluate(
      @Mixin SavedPolicy given,
      @Option(
              names = "--spark",
              paramLabel = "MASTER",
              description = "Split the test paths over a Spark cluster.")
          @Nullable String master,
      @Mixin RunOptions options) {
    Hardware hardware = Cluster.isSpark(master) ? options.driver() : options.hardware();
    PolicyFile saved = PolicyFile.read(given.file);
    Config config = given.config(saved, options);
    try (Cluster cluster = Cluster.isSpark(master) ? options.cluster(master) : null) {
      SplitEvaluation remote = cluster == null ? null : new SplitEvaluation(cluster);
      printAfterTable(
          new Request.Evaluate(saved, config, hardware, remote)
              .run(new Progress(console, null, !options.json)),
          options);
    }
  }

  /** A saved policy, and the problem to run it on. */
  static final class SavedPolicy {
    @Parameters(paramLabel = "POLICY")
    Path file = Path.of("");

    @Option(
        names = "--config",
        paramLabel = "CONFIG",
        description = "The problem to run on. Default: the policy's own.")
    @Nullable Path other;

    Config config(PolicyFile saved, RunOptions options) {
      return other != null
          ? ConfigLoader.load(other, options.settings())
          : ConfigLoader.parse(saved.config(), file + " (its config)", options.settings());
    }
  }

  @Command(description = "Write a saved policy's test paths as a CSV, with a row for each period.")
  void simulate(
      @Mixin SavedPolicy given,
      @Option(
              names = "--baseline",
              paramLabel = "NAME",
              description = "Run this baseline in the policy's place.")
          @Nullable String baseline,
      @Option(
              names = "--paths",
              paramLabel = "N",
              description = "How many paths. Default: 100, or all the test rows of data.")
          @Nullable Integer paths,
      @Option(
              names = "--out",
              paramLabel = "FILE",
              description = "The file to write. Default: standard output.")
          @Nullable Path target,
      @Mixin RunOptions options)
      throws IOException {
    if (options.json || (paths != null && paths < 1)) {
      throw options.json
          ? Place.of("--json").error("simulate writes a CSV", "Maybe leave the flag out.")
          : Place.of("--paths").error("the value is " + paths, "It must be at least 1.");
    }
    Hardware hardware = options.hardware();
    PolicyFile saved = PolicyFile.read(given.file);
    Config config = given.config(saved, options);
    Simulation.Output rows =
        new Request.Simulate(saved, config, hardware, baseline, paths).run(new Progress(console));
    if (target == null) {
      rows.writeTo(console.out());
    } else {
      Simulation.save(rows, target, PolicyFile.locate(given.file), config);
      console.err().println("Saved " + target);
    }
  }

  @Command(description = "Train many settings on many seeds, and rank them. Run it again to go on.")
  void sweep(
      @Parameters(paramLabel = "CONFIG") Path file,
      @Option(
              names = "--out",
              paramLabel = "DIR",
              description = "Where the sweep's files go. Default: runs/<config name>-sweep.")
          @Nullable Path out,
      @Option(
              names = "--spark",
              paramLabel = "MASTER",
              description = "Run the trials on a Spark cluster.")
          @Nullable String master,
      @Mixin RunOptions options) {
    options.driver();
    Progress progress = new Progress(console);
    UnaryOperator<List<ConfigLoader.Setting>> all =
        more -> Stream.concat(options.settings().stream(), more.stream()).toList();
    Sweep sweep = new Sweep(more -> ConfigLoader.load(file, all.apply(more)), progress);
    Path folder = out != null ? out : Path.of(folder(file, null) + "-sweep");
    try (Cluster cluster = options.cluster(master)) {
      SweepResult result = sweep.run(folder, cluster);
      progress.notice("Saved " + folder.resolve(SweepResult.REPORT));
      console.out().println(options.json ? result.toJson().toString() : result.table());
      if (!result.hasResult()) {
        throw new RunFailedException("every run of the sweep failed.");
      }
    }
  }

  @Command(description = "Read a CSV of states and print a CSV of decisions.")
  void act(
      @Mixin TodayOptions given,
      @Option(names = "--sample", description = "Draw each choice by its probability.")
          boolean sample,
      @Option(
              names = "--seed",
              paramLabel = "N",
              description = "Makes the draws of --sample repeatable.")
          @Nullable Long seed) {
    RandomGenerator sampler =
        !sample ? null : seed == null ? new SplittableRandom() : new SplittableRandom(seed);
    given.run(console, (today, states) -> Acting.run(today, states, sampler, console.out()));
  }

  @Command(description = "Say what binds each decision, what moved it, and what others would cost.")
  void explain(
      @Mixin TodayOptions given,
      @Option(names = "--json", description = "Print one JSON object.") boolean json,
      @Option(
              names = "--jar",
              paramLabel = "FILE",
              description = "A jar with your simulator. Repeatable.")
          @Nullable List<Path> jars) {
    Stream.ofNullable(jars).flatMap(List::stream).forEach(Plugins::addToClassPath);
    Hardware hardware = new Hardware("cpu", "auto", Runtime.getRuntime().availableProcessors());
    given.run(
        console,
        (today, states) -> {
          Explanations found = Explaining.run(today, states, hardware, Listener.NONE);
          console.out().println(json ? found.toJson() : found);
        });
  }

  @Command(description = "Write a policy as an ONNX model.")
  void export(
      @Parameters(paramLabel = "POLICY") Path file,
      @Option(
              names = "--onnx",
              required = true,
              paramLabel = "FILE",
              description = "The file to write.")
          Path target) {
    Exporting.toOnnx(file, target);
    console.err().println("Saved " + target);
  }

  @Command(description = "Compile a config, describe it, warn, and test its gradient.")
  void check(@Parameters(paramLabel = "CONFIG") Path file, @Mixin RunOptions options) {
    Hardware hardware = options.hardware();
    Config config = ConfigLoader.load(file, options.settings());
    CheckReport report = new Request.Check(config, hardware).run(new Progress(console));
    if (options.json) {
      console.out().println(report.toJson());
    } else {
      print(report.summary());
    }
  }

  @Command(description = "Say what this machine offers. Check a GPU, and time it against the CPU.")
  void doctor() {
    GpuSetup gpus = GpuSetup.find();
    print(Doctor.describe(gpus));
    console.out().flush();
    if (gpus.obstacle(0).isEmpty()) {
      Hardware hardware = new Hardware("cuda", "djl", Runtime.getRuntime().availableProcessors());
      try (Engines engines =
          hardware.open(0, 0, false, Precision.FLOAT32, new Progress(console)::notice)) {
        GpuTrial trial = new GpuTrial(engines.probing(), engines.main());
        print(List.of(Map.entry("gradient", trial.agreement())));
        console.out().println();
        trial.table(
            GpuTrial.WIDTHS,
            GpuTrial.BATCHES,
            line -> {
              console.out().println(line);
              console.out().flush();
            });
      }
    }
  }

  private void print(List<Map.Entry<String, String>> lines) {
    lines.forEach(
        line -> console.out().println(Text.format("%-10s %s", line.getKey(), line.getValue())));
  }

  @Command(description = "Compute the baselines alone.")
  void solve(@Parameters(paramLabel = "CONFIG") Path file, @Mixin RunOptions options) {
    Hardware hardware = options.hardware();
    Config config = ConfigLoader.load(file, options.settings());
    print(new Request.Solve(config, hardware).run(new Progress(console)), options);
  }

  private void print(Result result, RunOptions options) {
    console.out().println(options.json ? result.toJson().toString() : ResultTable.render(result));
  }

  private void printAfterTable(Result result, RunOptions options) {
    (options.json ? List.of(result.toJson().toString()) : ResultTable.review(result))
        .forEach(console.out()::println);
  }
}
