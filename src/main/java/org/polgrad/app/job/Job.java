package org.polgrad.app.job;

import static org.polgrad.core.graph.Nodes.concat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.polgrad.app.config.Config;
import org.polgrad.baseline.Baseline;
import org.polgrad.baseline.BaselineSpec;
import org.polgrad.baseline.Scoring;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Value;
import org.polgrad.core.support.BadInputException;
import org.polgrad.learn.loop.TrainingSpec;
import org.polgrad.model.data.Dataset;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.PolicySpec;
import org.polgrad.model.problem.Foresight;
import org.polgrad.model.problem.Horizon;
import org.polgrad.model.problem.Information;
import org.polgrad.model.problem.Metric;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.ProblemCompiler;
import org.polgrad.model.problem.ProblemSpec;
import org.polgrad.model.problem.State;
import org.polgrad.simulate.Runner;
import org.polgrad.simulate.evaluate.Evaluator;
import org.polgrad.simulate.evaluate.PathIntervals;
import org.polgrad.simulate.paths.EvaluationPaths;
import org.polgrad.simulate.paths.EvaluationSpec;
import org.polgrad.simulate.paths.PathSource;
import org.polgrad.solve.finite.LocalIntervals;

/**
 * A config, compiled and checked.
 *
 * @param yaml the resolved config, which the run's files hold
 * @param notes what reading the config turned up
 * @param rules the names of the baselines that are the user's own rules
 * @param leaks where a limit or a baseline sees the future through a state
 */
public record Job(
    ProblemSpec spec,
    Problem problem,
    PolicySpec policy,
    TrainingSpec training,
    EvaluationSpec evaluation,
    String yaml,
    List<String> notes,
    List<BaselineSpec> baselineSpecs,
    Map<String, Baseline.Solver> baselines,
    List<String> rules,
    List<BadInputException> leaks) {
  public static Job of(Config config) {
    return of(config, config.baselines());
  }

  /** For work that compares nothing, and so needs no baseline's files. */
  public static Job withoutBaselines(Config config) {
    return of(config, List.of());
  }

  private static Job of(Config config, List<BaselineSpec> specs) {
    Problem problem = ProblemCompiler.compile(config.problem());
    EvaluationSpec evaluation = config.evaluation();
    Foresight foresight = new Foresight(problem);
    List<BadInputException> leaks = new ArrayList<>();
    foresight.leak(problem.violation(), "a bound or a constraint").ifPresent(leaks::add);
    Map<String, Baseline.Solver> solvers = new LinkedHashMap<>();
    TrainingSpec defaults = config.training().defaultsFor(null);
    for (BaselineSpec spec : specs) {
      Consumer<Controller> reads =
          rule ->
              foresight
                  .leak(concat(rule.roots()), Scoring.subject(spec.name()))
                  .ifPresent(leaks::add);
      solvers.put(
          spec.name(), spec.prepare(new Baseline.Context(problem, defaults, evaluation, reads)));
    }
    if (!problem.objective().risk().isAdditive()
        && evaluation.interval() != EvaluationSpec.Kind.STUDENT) {
      throw evaluation.error(
          "this interval is for a mean, and the objective is a risk", "Maybe remove 'interval'.");
    }
    // An interval that cannot be had is refused before training, not after.
    if (evaluation.interval().isOverPaths()) {
      PathIntervals.requirePossible(problem, evaluation);
    }
    if (evaluation.interval().isLocal()) {
      LocalIntervals.requirePossible(problem, evaluation);
    }
    Stream<BaselineSpec> own = specs.stream().filter(spec -> spec.baseline().isRule());
    List<String> rules = own.map(BaselineSpec::name).toList();
    return new Job(
        config.problem(),
        problem,
        config.policy().suitedTo(problem),
        config.training(),
        evaluation,
        config.yaml(),
        config.warnings(),
        specs,
        Collections.unmodifiableMap(solvers),
        rules,
        List.copyOf(leaks));
  }

  /**
   * The job that training does. Its constants vary over their ranges, and a baseline is fitted to
   * that only if training asks for it.
   */
  public Job overRanges() {
    if (spec.ranges().isEmpty()) {
      return this;
    }
    if (training.paths().online()) {
      throw training.error(
          "an online run is one path, on which a constant cannot vary",
          "Maybe remove its 'range'.");
    }
    Problem varying = ProblemCompiler.overRanges(spec, problem.data());
    Baseline.Context context =
        new Baseline.Context(varying, training.defaultsFor(null), evaluation, reader -> {});
    Map<String, Baseline.Solver> solvers = new LinkedHashMap<>();
    baselineSpecs.forEach(
        each ->
            solvers.put(
                each.name(), (engine, setup) -> each.prepare(context).solve(engine, setup)));
    // A rule that needs a fixed value, as a quantile does, is no rival over a range.
    List<String> rivals =
        baselineSpecs.stream()
            .filter(each -> rules.contains(each.name()) && each.fits(context))
            .map(BaselineSpec::name)
            .toList();
    return new Job(
        spec,
        varying,
        policy,
        training,
        evaluation,
        yaml,
        notes,
        baselineSpecs,
        solvers,
        rivals,
        leaks);
  }

  /** The constants that are one fixed number each, by name. */
  public Map<String, Double> scalarConstants() {
    Map<String, Double> values = new LinkedHashMap<>();
    Set<String> names = Set.copyOf(problem.scope().names());
    for (ProblemSpec.Definition constant : spec.constants()) {
      Value value =
          !names.contains(constant.name())
              ? null
              : problem.scope().lookup(constant.name(), constant.expression().source());
      if (value != null && value.rank() == 0 && Nodes.finite(value.node()).isAll(1)) {
        values.put(constant.name(), value.node().values()[0]);
      }
    }
    return values;
  }

  /** Compiles the policy, and makes sure that it has rows enough and room for its test. */
  public PolicyModel model() {
    PolicyModel model = new PolicyModel(problem, policy);
    model.requirePermitted();
    if (policy.memory().size() > 0 && evaluation.interval().isLocal()) {
      throw evaluation.error(
          "this interval is for a policy that reads the state alone, and this one has a memory",
          "Maybe remove 'interval'.");
    }
    PathSource source = PathSource.of(problem);
    if (training.paths().online()) {
      if (source.isUneven()) {
        throw training.error(
            "an online run follows one series, and the data has many",
            "Maybe remove 'online', or keep one series with 'where'.");
      }
      if (!problem.objective().metrics().isEmpty()) {
        throw training.error(
            "an online run is one path under many policies, and keeps no metrics",
            "Maybe remove 'online', or 'metrics' and 'require'.");
      }
      if (!problem.horizon().isAverage() || model.weightCount() == 0) {
        throw training.error(
            "an online run needs a long-run average, and weights to learn",
            "Maybe set 'horizon: infinite' with no discount, or remove 'online'.");
      }
    } else if (!source.canRedraw()) {
      List<Controller> readers = List.of(model.untrained());
      Stream.of(Dataset.Part.values()).forEach(part -> source.rows(readers, part));
    } else {
      EvaluationPaths test = test(List.of(), EvaluationPaths.TEST_STEPS);
      Runner.requireRoom(
          Evaluator.rowsPerPath(problem), test.paths(), test.periods(), 0, Evaluator.SETTINGS);
    }
    return model;
  }

  /** What the config lets a policy read. Baselines can be solved even if no policy can be made. */
  public Information information() {
    try {
      return new PolicyModel(problem, policy).information();
    } catch (BadInputException untrainable) {
      return new Information(problem, null);
    }
  }

  /** The test paths of some policies, by default of about so many path-periods. */
  public EvaluationPaths test(List<Controller> readers, int steps) {
    return PathSource.of(problem).test(readers, evaluation, steps, training.seed());
  }

  /** The config's policy, if it reads data, so that {@code solve} tests its rows. */
  public List<Controller> policyReaders() {
    try {
      return PathSource.of(problem).canRedraw() ? List.of() : List.of(model().untrained());
    } catch (BadInputException untrainable) {
      return List.of();
    }
  }

  /** The first place where a limit, a baseline or a policy sees the future through a state. */
  public Optional<BadInputException> leak(Controller reader) {
    return leaks.stream()
        .findFirst()
        .or(() -> new Foresight(problem).leak(concat(reader.roots()), "the policy"));
  }

  /** Marks the figure of a saved policy that sees the future, or a state that it may not. */
  public void checkSaved(Controller saved, Warnings warnings) {
    warnings.invalidate(leak(saved));
    for (State state : new Information(problem, null).beyond(saved.decisions())) {
      warnings.invalidate(
          "reads " + state.name(),
          "it reads '" + state.name() + "', which this config keeps from its decisions.");
    }
  }

  public void requireNoLeak(Controller reader) {
    leak(reader)
        .ifPresent(
            found -> {
              throw found;
            });
  }

  /** What reading the input turned up. */
  List<String> inputWarnings() {
    List<String> warnings = new ArrayList<>(notes);
    Horizon horizon = problem.horizon();
    for (Metric metric : problem.objective().metrics()) {
      if (metric.per() == null
          && !horizon.isFinite()
          && !horizon.isAverage()
          && !problem.canStop()) {
        warnings.add(
            metric.place()
                + ": a metric is not discounted, so on endless paths this total grows with the"
                + " length of the test. Maybe write {sum: ..., per: 1} for its mean per period.");
      }
    }
    warnings.addAll(problem.data().notes());
    warnings.addAll(DataReview.of(problem, policyReaders()));
    return warnings;
  }
}
