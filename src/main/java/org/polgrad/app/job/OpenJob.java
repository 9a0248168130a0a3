package org.polgrad.app.job;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.polgrad.baseline.Baseline;
import org.polgrad.baseline.BetterInformed;
import org.polgrad.engine.Engines;
import org.polgrad.learn.algorithm.EstimatorChoice;
import org.polgrad.learn.calibrate.DecisionScaleSearch;
import org.polgrad.learn.calibrate.Findings;
import org.polgrad.learn.loop.Event;
import org.polgrad.learn.loop.ResolvedTraining;
import org.polgrad.learn.loop.Setup;
import org.polgrad.learn.loop.TrainingSpec;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.problem.Objective;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.Budget;
import org.polgrad.simulate.paths.EvaluationSpec;

/** A job under way, with its engines, its warnings and its slow results so far. */
public final class OpenJob implements AutoCloseable {
  public final Job stated;
  public final Problem problem;
  public final TrainingSpec training;
  public final EvaluationSpec evaluation;
  public final Warnings warnings;
  public final Engines engines;
  private final Budget budget;
  private final Map<String, Baseline.Solved> solved = new HashMap<>();
  private @Nullable Findings scales;

  /** Opens the engines for a policy of so many weights, once the input is known to be good. */
  public OpenJob(Job job, Warnings warnings, Hardware hardware, int weights, boolean needsDjl) {
    this(
        job,
        warnings,
        notices -> {
          int paths =
              Objects.requireNonNullElse(
                  job.training().paths().batch(), ResolvedTraining.LEAST_PATHS);
          boolean tensors = needsDjl || job.problem().needsDjl();
          return hardware.open(weights, paths, tensors, job.training().precision(), notices);
        });
  }

  public OpenJob(Job job, Warnings warnings, Function<Consumer<String>, Engines> opener) {
    this.stated = job;
    this.warnings = warnings;
    problem = job.problem();
    training = job.training();
    evaluation = job.evaluation();
    job.inputWarnings().forEach(warnings::add);
    engines = opener.apply(this::notice);
    budget = Budget.forTraining(engines.main().batchFactor(), training.seconds() != null);
  }

  private OpenJob(Job job, OpenJob open) {
    stated = job;
    problem = job.problem();
    training = job.training();
    evaluation = job.evaluation();
    warnings = open.warnings;
    engines = open.engines;
    budget = open.budget;
  }

  /** Another job on the same engines and budget, which is closed with this one. */
  public OpenJob beside(Job other) {
    return other.problem().time() == problem.time() ? this : new OpenJob(other, this);
  }

  public void notice(String text) {
    warnings.listener().hear(new Event.Notice(text));
  }

  /** Warns of what would keep a policy from learning, and says how it will learn. */
  public EstimatorChoice reviewTraining(PolicyModel model) {
    EstimatorChoice choice = training.estimator().choose(model, scales().jumps());
    choice.warnings(training.estimator(), model, scales().jumps()).forEach(warnings::add);
    return choice;
  }

  public Findings scales() {
    if (scales == null) {
      Consumer<String> steps = what -> warnings.listener().hear(new Event.Measuring(what));
      scales = DecisionScaleSearch.run(problem, engines.probing(), training.seed(), steps);
    }
    return scales;
  }

  public Setup setup() {
    return new Setup(training, engines, scales(), budget);
  }

  public Map<String, Baseline.Solved> solveBaselines() {
    Map<String, Baseline.Solved> all = new LinkedHashMap<>();
    stated.baselines().keySet().forEach(name -> all.put(name, baseline(name)));
    return all;
  }

  /**
   * The user's own rules as candidates, by name, where the config leaves the policy's form open.
   * Each is tuned when it is asked for.
   */
  public Map<String, Supplier<@Nullable FrozenPolicy>> rivalRules() {
    Map<String, Supplier<@Nullable FrozenPolicy>> rules = new LinkedHashMap<>();
    for (String name : stated.policy().isFormOpen() ? stated.rules() : List.<String>of()) {
      rules.put("rule " + name, () -> baseline(name).rule().orElse(null));
    }
    return rules;
  }

  public Baseline.Solved baseline(String name) {
    return solved.computeIfAbsent(name, this::solve);
  }

  private Baseline.Solved solve(String name) {
    Baseline.Solved found =
        BetterInformed.marked(
            requireNonNull(stated.baselines().get(name)).solve(engines.probing(), this::setup),
            stated.information());
    Objective objective = problem.objective();
    String aim =
        "optimises only the mean" + (objective.targets().isEmpty() ? "" : ", with no requirement");
    return objective.isMeanOnly() || !found.seeksOnlyTheMean() ? found : found.judgedBy(aim);
  }

  @Override
  public void close() {
    engines.close();
  }
}
