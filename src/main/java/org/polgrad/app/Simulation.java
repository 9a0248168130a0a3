package org.polgrad.app;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.gather;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.recorded;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.zeros;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.app.compare.Comparison;
import org.polgrad.app.config.Config;
import org.polgrad.app.config.ConfigLoader;
import org.polgrad.app.job.ChangedConstants;
import org.polgrad.app.job.Job;
import org.polgrad.app.job.OpenJob;
import org.polgrad.app.job.Warnings;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Source;
import org.polgrad.core.graph.Value;
import org.polgrad.core.support.AtomicFile;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Frame;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Scan;
import org.polgrad.engine.Workspace;
import org.polgrad.learn.loop.Listener;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.data.Panel;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.problem.Antithetic;
import org.polgrad.model.problem.Metric;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.ClosedLoop;
import org.polgrad.simulate.paths.EvaluationPaths;
import org.polgrad.simulate.paths.PathSource;

/** Gives test paths as a tidy table, with a row for each period of each path. */
public final class Simulation {
  /** The paths that are written unless a number is asked for. */
  private static final int USUAL_PATHS = 100;

  /** The values that are held in memory at once. */
  private static final int CHUNK = 4_000_000;

  /** A column, and the names that its values index, if they are not numbers. */
  record Column(String name, Node value, List<String> labels) {}

  private final Problem problem;
  private final Engine engine;
  private final List<Column> columns = new ArrayList<>();
  private final Set<String> names = new HashSet<>(Set.of("path", "terminal"));

  private final EvaluationPaths test;
  private final boolean terminal;
  private final Scan scan;

  /** Takes whether its paths are the images of antithetic pairs. */
  private Simulation(
      Problem problem, boolean images, Controller decisions, EvaluationPaths test, Engine engine) {
    this.problem = problem;
    this.engine = engine;
    this.test = test;
    addColumns();
    ClosedLoop loop =
        ClosedLoop.along(test, images ? Antithetic.of(problem) : problem, decisions, true);
    terminal = !problem.terminal().isAll(0);
    Node ending =
        terminal
            ? mul(loop.afterStep(loop.close(loop.problem().terminal())), problem.sign())
            : zeros(0);
    Node stated = concat(concat(columns, Column::value), problem.stop());
    Node values = loop.close(images ? Antithetic.mirror().apply(stated) : stated);
    scan = loop.scan(problem.time(), concat(loop.alive(), values, ending), Nodes.ZERO);
  }

  private void addColumns() {
    if (PathSource.of(problem).isUneven()) {
      Panel panel = requireNonNull(problem.data().panel());
      names.add("series");
      double[] ofRow =
          IntStream.range(0, problem.data().rows()).mapToDouble(panel::seriesOf).toArray();
      List<String> series = IntStream.range(0, panel.count()).mapToObj(panel::name).toList();
      columns.add(new Column("series", gather(constant(ofRow), problem.time()), series));
    }
    add("t", Value.scalar(problem.period()), List.of());
    Source user = new Source(problem.place(), "simulate");
    Consumer<String> named =
        name -> add(name, requireNonNull(problem.scope().lookup(name, user)), List.of());
    problem.states().forEach(state -> add(state.name(), state.value(), List.of()));
    problem
        .decisions()
        .forEach(decision -> add(decision.name(), decision.value(), decision.choiceNames()));
    problem.scope().draws().forEach(named);
    problem
        .data()
        .columns()
        .keySet()
        .forEach(name -> add(name, Value.scalar(recorded(name, 0, 1)), List.of()));
    add(
        problem.maximise() ? "reward" : "cost",
        Value.scalar(mul(problem.cost(), problem.sign())),
        List.of());
    for (Metric metric : problem.objective().metrics()) {
      add(
          metric.name() + (metric.per() == null ? "" : ".sum"),
          Value.scalar(metric.sum()),
          List.of());
      Optional.ofNullable(metric.per())
          .ifPresent(per -> add(metric.name() + ".per", Value.scalar(per), List.of()));
    }
  }

  /** A name that is taken gets a mark at its end. */
  private void add(String name, Value value, List<String> choices) {
    for (int i = 0; i < value.size(); i++) {
      String own = value.element(name, i);
      boolean taken = !names.add(own);
      columns.add(new Column(taken ? own + ".value" : own, slice(value.node(), i, 1), choices));
    }
  }

  /** Writes the rows somewhere. */
  public interface Output {
    void writeTo(Writer out) throws IOException;
  }

  /** Writes a file whole or not at all, and never over a policy, a config or the run's data. */
  public static void save(Output rows, Path target, Path policy, Config config) {
    if (Files.isDirectory(target) || target.toString().matches(".*\\.(safetensors|ya?ml)")) {
      throw Place.of("--out")
          .error(
              "'" + target + "' is a folder, or named like a policy or a config",
              "Maybe give a name that ends in .csv.");
    }
    try {
      Files.createDirectories(requireNonNull(target.toAbsolutePath().getParent()));
      for (Path source :
          Stream.concat(Stream.of(policy), ConfigLoader.files(config.yaml()).values().stream())
              .toList()) {
        if (Files.exists(target) && Files.exists(source) && Files.isSameFile(source, target)) {
          throw Place.of("--out")
              .error("'" + target + "' is an input of this run", "Maybe name another file.");
        }
      }
      AtomicFile.stream(
          target,
          stream -> {
            Writer out = new BufferedWriter(new OutputStreamWriter(stream, UTF_8));
            rows.writeTo(out);
            out.flush();
          });
    } catch (IOException error) {
      throw BadInputException.unwritable(Place.of("--out"), target, error);
    }
  }

  static void write(Request.Simulate request, Listener listener, Writer out) throws IOException {
    run(request, listener, new RowSink.AsCsv(out));
  }

  /** The same rows in memory. */
  public static Frame collect(Request.Simulate request, Listener listener) {
    Integer paths = request.paths();
    if (paths != null && paths < 1) {
      throw Place.of("paths").error("the value is " + paths, "It must be at least 1.");
    }
    RowSink.AsFrame sink = new RowSink.AsFrame();
    try {
      run(request, listener, sink);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return sink.frame();
  }

  /** Runs the saved policy, or a baseline by its name, on the first paths of the config's test. */
  private static void run(Request.Simulate request, Listener listener, RowSink out)
      throws IOException {
    PolicyFile file = request.policy();
    String baseline = request.baseline();
    Integer paths = request.paths();
    Job stated = Job.of(request.config());
    Controller own = Freezer.thaw(file.policy(), stated.problem());
    if (baseline != null && !stated.baselines().keySet().contains(baseline)) {
      throw Place.of("--baseline")
          .error(
              "the config has no baseline " + Text.quote(baseline),
              Text.suggest(baseline, stated.baselines().keySet()));
    }
    Warnings warnings = new Warnings(listener);
    stated.checkSaved(own, warnings);
    ChangedConstants.check(file, stated, warnings);
    try (OpenJob job =
        new OpenJob(
            stated,
            warnings,
            request.hardware(),
            file.policy().weightCount(),
            file.policy().needsDjl())) {
      Controller decisions = baseline == null ? own : job.baseline(baseline).teacher().orElse(null);
      if (decisions == null) {
        throw Place.of("--baseline")
            .error(
                "'" + baseline + "' is a figure, and has no policy to run",
                "Maybe name a formula, a lookahead or an exact baseline.");
      }
      new Comparison(job, null)
          .onPathsOf(
              file.policy(),
              (test, engine) -> {
                List<Simulation> kinds =
                    (test.mirrored() ? Stream.of(false, true) : Stream.of(false))
                        .map(images -> new Simulation(job.problem, images, decisions, test, engine))
                        .toList();
                int tested = kinds.size() * test.paths();
                int count =
                    test.source().canRedraw()
                        ? Objects.requireNonNullElse(paths, Math.min(USUAL_PATHS, tested))
                        : Math.min(tested, Objects.requireNonNullElse(paths, tested));
                write(kinds, count, out);
              });
    }
  }

  /** If the test has antithetic pairs there are two kinds of path, which take turns. */
  private static void write(List<Simulation> kinds, int paths, RowSink out) throws IOException {
    Simulation plain = kinds.get(0);
    List<Column> header = new ArrayList<>(List.of(new Column("path", Nodes.ZERO, List.of())));
    header.addAll(plain.columns);
    if (plain.terminal) {
      header.add(new Column("terminal", Nodes.ZERO, List.of()));
    }
    out.begin(header, plain.engine.precision());
    int count = kinds.size();
    long values = (long) count * plain.periods() * plain.scan.tally().size();
    int chunk = count * (int) Math.max(1, CHUNK / values);
    try (Workspace workspace = plain.engine.open(List.of())) {
      List<Workspace.Rollout> rollouts =
          kinds.stream().map(each -> workspace.lower(each.scan)).toList();
      for (int first = 0; first < paths; first += chunk) {
        int size = Math.min(chunk, paths - first);
        List<Batch> batches = new ArrayList<>();
        for (int kind = 0; kind < count; kind++) {
          batches.add(kinds.get(kind).batch(first / count, (size + count - 1) / count));
          rollouts.get(kind).run(batches.get(kind));
        }
        for (int i = 0; i < size; i++) {
          plain.writePath(first + i, batches.get(i % count), i / count, out);
        }
      }
    }
  }

  private int periods() {
    return test.warmup() + test.periods();
  }

  private Batch batch(int first, int paths) {
    Batch batch = new Batch(scan, paths, periods(), test.key()).traced();
    batch.firstPath = first;
    for (int path = 0; path < paths; path++) {
      batch.carried[scan.rowOf(problem.time()) * paths + path] = test.firstTime(first + path);
    }
    return batch;
  }

  private void writePath(int number, Batch batch, int path, RowSink out) throws IOException {
    for (int period = test.warmup();
        period < batch.periods && batch.traced(period, 0, path) != 0;
        period++) {
      // The tally is whether the path is alive, the columns, the stop and the terminal cost.
      int stop = 1 + columns.size();
      double[] row = new double[terminal ? stop + 1 : stop];
      row[0] = number;
      for (int i = 1; i < stop; i++) {
        row[i] = batch.traced(period, i, path);
      }
      if (terminal && period == batch.periods - 1 && batch.traced(period, stop, path) == 0) {
        row[stop] = batch.traced(period, stop + 1, path);
      }
      out.row(row);
    }
  }
}
