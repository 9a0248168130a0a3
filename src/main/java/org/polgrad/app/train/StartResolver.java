package org.polgrad.app.train;

import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.app.config.ConfigChanges;
import org.polgrad.app.job.Job;
import org.polgrad.app.job.OpenJob;
import org.polgrad.app.job.Warnings;
import org.polgrad.baseline.Baseline;
import org.polgrad.core.random.Use;
import org.polgrad.core.support.Digests;
import org.polgrad.core.support.Text;
import org.polgrad.learn.loop.Listener;
import org.polgrad.learn.loop.Start;
import org.polgrad.learn.loop.Trainer;
import org.polgrad.learn.loop.TrainingSpec;
import org.polgrad.learn.loop.TrainingState;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.Parameter;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scaling;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.evaluate.Evaluator;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.EvaluationPaths;
import org.polgrad.simulate.paths.PathSource;
import org.polgrad.simulate.probe.Demonstrations;
import org.polgrad.simulate.probe.Examples;

/** Works out what a run begins from: nothing, a saved policy, a teacher, or its own saved state. */
public final class StartResolver {
  private static final double ROUNDING = 1e-4;

  private final Job job;
  private final PolicyModel model;
  private final TrainingSpec spec;

  private final @Nullable PolicyFile saved;
  private final @Nullable Examples table;
  private final boolean sawTestRows;

  /** Reads and checks the files that it needs. A resumed run is past any warm start. */
  StartResolver(Job job, PolicyModel model, boolean resumed, Warnings warnings) {
    this.job = job;
    this.model = model;
    this.spec = job.training();

    Path start = spec.start();
    saved = start == null || resumed ? null : PolicyFile.read(start);
    if (saved != null) {
      Freezer.thaw(saved.policy(), job.problem());
      SeenRows.check(saved, job, warnings);
    }
    sawTestRows = !warnings.faults().isEmpty();
    TrainingSpec.Teacher teacher = spec.imitate();
    if (teacher != null) {
      requireNoMemory();
    }
    Set<String> names = job.baselines().keySet();
    if (teacher != null && teacher.file() == null && !names.contains(teacher.baseline())) {
      String name = teacher.baseline();
      String fix = Text.suggest(name, names) + " For a table, write {file: decisions.csv}.";
      throw teacher.error("no baseline is named " + Text.quote(name), fix.strip());
    }
    table =
        teacher == null || teacher.file() == null || (resumed && !spec.estimator().fitsExamples())
            ? null
            : ExampleTable.read(teacher, model, warnings::add);
  }

  private StartResolver(StartResolver other, PolicyModel fitted) {
    job = other.job;
    model = fitted;
    spec = other.spec;
    saved = other.saved;
    table = other.table;
    sawTestRows = other.sawTestRows;
  }

  /** Whether the policy that it starts from was trained or chosen on rows of this run's test. */
  boolean sawTestRows() {
    return sawTestRows;
  }

  private void requireNoMemory() {
    if (model.spec().memory().size() > 0) {
      throw spec.error(
          "a policy with a memory cannot imitate another, since no example says what to remember",
          "Maybe remove 'imitate', or 'start' from a policy of the same form.");
    }
  }

  /** The same for the policy as it will be trained, which may have gates. */
  StartResolver fitted(PolicyModel fitted) {
    return new StartResolver(this, fitted);
  }

  /** The hash of the table that training itself fits, if there is one. */
  @Nullable String examplesHash() {
    return table == null || !spec.estimator().fitsExamples()
        ? null
        : Digests.of(table.columns().values().stream().flatMap(Stream::of).toList());
  }

  /** The job's policy. Refuses a saved policy or a teacher that training could not use. */
  public static PolicyModel verify(Job job) {
    PolicyModel model = job.model();
    job.requireNoLeak(model.untrained());
    new StartResolver(job, model, false, new Warnings(Listener.NONE));
    return model;
  }

  Start start(OpenJob open, @Nullable TrainingState state) {
    TrainingSpec.Teacher teacher = spec.imitate();
    Start.Warm warm = saved == null ? null : fromSaved(saved, open);
    if (teacher != null && spec.estimator().fitsExamples()) {
      return new Start(warm, examples(teacher, open), state);
    }
    return new Start(
        teacher == null || state != null ? warm : fitted(examples(teacher, open), warm, open),
        null,
        state);
  }

  private Examples examples(TrainingSpec.Teacher teacher, OpenJob open) {
    if (table != null) {
      return table;
    }
    Baseline.Solved baseline = open.baseline(teacher.baseline());
    Controller decisions = baseline.teacher().orElse(null);
    if (decisions == null) {
      throw teacher.error(
          "the baseline '" + teacher.baseline() + "' has no policy to imitate",
          "Maybe name one of type formula, lookahead, riccati, exact, pac or tabular.");
    }
    return taught(decisions, baseline.mostExamples(), open);
  }

  private Examples taught(Controller decisions, int most, OpenJob open) {
    return Demonstrations.of(
        job.problem(),
        decisions,
        most,
        model,
        open.scales().decisions(),
        spec.seed(),
        open.engines.probing());
  }

  /**
   * The saved weights if they mean the same here; otherwise weights that imitate the saved policy.
   */
  private Start.Warm fromSaved(PolicyFile file, OpenJob open) {
    FrozenPolicy policy = file.policy();
    Scaling scaling = policy.scaling();
    Predicate<ConfigChanges.Change> reshapes =
        change -> change.isUnder("policy") || change.key().matches("problem\\.(state|decisions)");
    boolean alike =
        model.isFormula()
            || (scaling != null
                && scaling.features().centre().length == model.body().features().size()
                && (policy.form().isEmpty() || policy.form().equals(model.form()))
                && ConfigChanges.between(file.config(), job.yaml()).stream().noneMatch(reshapes));

    if (alike
        && policy.weights().size() == model.body().parameters().size()
        && model.body().parameters().stream()
            .allMatch(parameter -> weightsOf(policy, parameter).isPresent())
        && (!policy.form().isEmpty() || losesNothing(policy, open))) {
      return warm(policy);
    }
    requireNoMemory();
    open.notice("The saved policy has another form, so it is imitated first.");
    return fitted(taught(Freezer.thaw(policy, job.problem()), Integer.MAX_VALUE, open), null, open);
  }

  /** With no form on file, saved weights are taken only if they do as well in this one. */
  private boolean losesNothing(FrozenPolicy policy, OpenJob open) {
    Problem problem = job.problem();
    Controller saved = Freezer.thaw(policy, problem);
    Scaling scaling = Objects.requireNonNullElse(policy.scaling(), model.unitScaling());
    Controller taken =
        Freezer.thaw(Freezer.freeze(model, scaling, warm(policy).weights()), problem);
    EvaluationPaths plan =
        PathSource.of(problem).validation(Use.LEARNING_CURVE, saved, 0, 0, spec.seed());
    CostSample before = Evaluator.run(problem, saved, plan, open.engines.probing()).sample();
    CostSample loss =
        Evaluator.run(problem, taken, plan, open.engines.probing()).sample().minus(1, before);
    return model.isFormula() || loss.estimate() <= ROUNDING * before.magnitude() + loss.margin(2);
  }

  private Start.Warm fitted(Examples examples, Start.@Nullable Warm from, OpenJob open) {
    return warm(Trainer.imitate(model, open.setup(), examples, from));
  }

  private Start.Warm warm(FrozenPolicy policy) {
    return new Start.Warm(
        Parameter.join(
            model.body().parameters(),
            parameter -> parameter.inside(weightsOf(policy, parameter).orElseThrow())),
        policy.scaling(),
        policy.value());
  }

  private static Optional<double[]> weightsOf(FrozenPolicy policy, Parameter parameter) {
    return policy.weights().stream()
        .filter(each -> each.node().name().equals(parameter.node().name()))
        .filter(each -> each.shape().equals(parameter.shape()))
        .map(FrozenPolicy.Weights::values)
        .findFirst();
  }
}
