package org.polgrad.run;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.polgrad.baseline.Baseline;
import org.polgrad.baseline.BaselineSpec;
import org.polgrad.baseline.Baselines;
import org.polgrad.config.Config;
import org.polgrad.data.Dataset;
import org.polgrad.evaluate.EvaluationSpec;
import org.polgrad.evaluate.Evaluator;
import org.polgrad.evaluate.PathIntervals;
import org.polgrad.evaluate.Plan;
import org.polgrad.expr.Node;
import org.polgrad.expr.Source;
import org.polgrad.finite.LocalIntervals;
import org.polgrad.gradient.Jumps;
import org.polgrad.gradient.Method;
import org.polgrad.gradient.Route;
import org.polgrad.policy.FrozenPolicy;
import org.polgrad.policy.PolicyModel;
import org.polgrad.policy.PolicySpec;
import org.polgrad.policy.Scaling;
import org.polgrad.problem.Decision;
import org.polgrad.problem.Problem;
import org.polgrad.problem.ProblemCompiler;
import org.polgrad.simulation.Rows;
import org.polgrad.simulation.Runner;
import org.polgrad.support.BadInputException;
import org.polgrad.support.Text;
import org.polgrad.train.Engines;
import org.polgrad.train.Pilot;

/** A config with its problem compiled and its baselines checked: what every job starts from. */
final class Study {
  final Config config;
  final Problem problem;
  private final Observer observer;
  private final List<Function<Baselines.Bench, Baseline>> solvers;
  private final List<String> warnings = new ArrayList<>();
  private final Map<String, Baseline> solved = new HashMap<>();
  private Pilot.@Nullable Findings pilot;
  private @Nullable String fingerprint;
  private @Nullable String dataSummary;

  /** The hash of a table that training imitates. */
  @Nullable String examples;

  Study(Config config, Observer observer) {
    this.config = config;
    this.observer = observer;
    this.problem = ProblemCompiler.compile(config.problem());
    this.solvers =
        config.baselines().stream()
            .map(spec -> Baselines.prepare(spec, problem, config.training(), config.evaluation()))
            .toList();
    // An interval that cannot be had is refused before training, not after.
    EvaluationSpec evaluation = config.evaluation();
    if (evaluation.interval().isOverPaths()) {
      PathIntervals.requirePossible(problem, evaluation);
    }
    if (evaluation.interval().isLocal()) {
      LocalIntervals.requirePossible(problem, evaluation);
    }
  }

  /**
   * Compiles the config's policy, and makes sure that the data is long enough for it and that its
   * test will fit.
   */
  PolicyModel model() {
    PolicyModel model = new PolicyModel(problem, config.policy());
    if (config.training().online()
        && (!problem.horizon().isAverage() || model.weightCount() == 0)) {
      throw new BadInputException(
          config.training().place(),
          "an online run needs a long-run average, and weights to learn",
          "Maybe set 'horizon: infinite' with no discount, or remove 'online'.");
    }
    if (problem.data() != null && !config.training().online()) {
      List<Node> readers = model.acting(Scaling.none(model));
      for (Dataset.Part part : Dataset.Part.values()) {
        Rows.of(problem, readers, part);
      }
    }
    if (problem.data() == null && !config.training().online()) {
      Plan test = Plan.test(problem, List.of(), config.evaluation(), Plan.TEST_STEPS, 0);
      Runner.requireRoom(
          Evaluator.rowsPerPath(problem), test.paths(), test.periods(), 0, Evaluator.SETTINGS);
    }
    return model;
  }

  /** Passes on what reading the input turned up. Call it once the input is known to be good. */
  void reportInput() {
    config.warnings().forEach(this::warn);
    if (problem.data() != null) {
      problem.data().notes().forEach(this::warn);
    }
  }

  /** Opens the engines for the problem and a policy. */
  Engines open(Hardware hardware, int weights, boolean block) {
    return hardware.open(
        weights, block || problem.needsDjl(), config.training().precision(), observer::notice);
  }

  /** Warns of what would keep a policy from learning, and says how it will learn. */
  Route reviewTraining(PolicyModel model, Engines engines) {
    for (Decision decision : problem.decisions()) {
      if (decision.size() > 0 && !Jumps.matters(problem, decision)) {
        warn(
            decision.place()
                + ": '"
                + decision.name()
                + "' never reaches the cost. Maybe it is missing from 'next' or from the cost.");
      }
    }
    Route route =
        Route.choose(
            config.training().estimator(),
            config.training().tuning(),
            config.training().place(),
            model,
            pilot(engines).jumps());
    if (route.method().isDerivativeFree() || route.method() == Method.IMITATE) {
      return route;
    }
    for (Jumps.Jump jump : problem.isBlackBox() ? List.<Jumps.Jump>of() : pilot(engines).jumps()) {
      String head =
          jump.source().place()
              + ": '"
              + jump.decision().name()
              + "' reaches the cost through a jump in "
              + Text.quote(jump.source().text());
      if (!route.scored().contains(jump.decision())) {
        warn(
            head
                + ", so a pathwise gradient is biased. Maybe use 'estimator: auto', or smooth it"
                + " with sigmoid, min or max.");
      } else if (config.training().estimator() == Method.AUTO) {
        warn(
            head
                + ", where a pathwise gradient would be biased. It is trained by reinforce, which"
                + " is noisier.");
      }
    }
    for (Source source : model.isFormula() ? Jumps.inFormula(model) : List.<Source>of()) {
      warn(
          source.place()
              + ": a parameter meets a jump in "
              + Text.quote(source.text())
              + ", so its gradient is flat or biased. Maybe use 'estimator: spsa', or smooth it"
              + " with sigmoid, min or max.");
    }
    return route;
  }

  Pilot.Findings pilot(Engines engines) {
    if (pilot == null) {
      pilot = Pilot.run(problem, engines.scout(), config.training().seed());
    }
    return pilot;
  }

  Map<String, Baseline> solveBaselines(Engines engines) {
    Map<String, Baseline> all = new LinkedHashMap<>();
    config.baselines().forEach(spec -> all.put(spec.name(), baseline(spec.name(), engines)));
    return all;
  }

  Baseline baseline(String name, Engines engines) {
    int number = config.baselines().stream().map(BaselineSpec::name).toList().indexOf(name);
    return solved.computeIfAbsent(
        name,
        absent ->
            solvers.get(number).apply(new Baselines.Bench(engines.scout(), () -> pilot(engines))));
  }

  /** A formula's parameters are printed; a network's weights are not. */
  List<FrozenPolicy.Weights> shownWeights(FrozenPolicy policy) {
    return config.policy().type() == PolicySpec.Type.FORMULA ? policy.weights() : List.of();
  }

  String fingerprint() {
    if (fingerprint == null) {
      fingerprint = requireNonNull(problem.data()).fingerprint();
    }
    return fingerprint;
  }

  /** Enough to tell a person how two sets of data differ. */
  String dataSummary() {
    Dataset data = requireNonNull(problem.data());
    if (dataSummary == null) {
      dataSummary =
          data.rows()
              + " rows, mean "
              + Text.list(
                  data.columns().entrySet().stream()
                      .map(
                          column ->
                              column.getKey()
                                  + " "
                                  + Text.number(
                                      Arrays.stream(column.getValue()).average().orElseThrow(), 9))
                      .toList());
    }
    return dataSummary;
  }

  void warn(String text) {
    warnings.add(text);
    observer.warning(text);
  }

  List<String> warnings() {
    return List.copyOf(warnings);
  }
}
