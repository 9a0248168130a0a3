package org.polgrad.run;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.baseline.Baseline;
import org.polgrad.baseline.BaselineSpec;
import org.polgrad.checkpoint.PolicyFile;
import org.polgrad.config.ConfigChanges;
import org.polgrad.expr.Node;
import org.polgrad.gradient.Examples;
import org.polgrad.gradient.Method;
import org.polgrad.policy.Freezer;
import org.polgrad.policy.FrozenPolicy;
import org.polgrad.policy.Parameter;
import org.polgrad.policy.PolicyModel;
import org.polgrad.policy.Scaling;
import org.polgrad.support.BadInputException;
import org.polgrad.support.Digests;
import org.polgrad.support.Text;
import org.polgrad.train.Engines;
import org.polgrad.train.Listener;
import org.polgrad.train.Start;
import org.polgrad.train.Trainer;
import org.polgrad.train.TrainingSpec;
import org.polgrad.train.TrainingState;

/** Works out what a run begins from: nothing, a saved policy, a teacher, or its own saved state. */
final class Starting {
  private final Study study;
  private final PolicyModel model;
  private final TrainingSpec spec;
  private final Observer observer;
  private final @Nullable PolicyFile saved;
  private final @Nullable Examples table;

  /** Reads and checks the files that it needs. A resumed run is past any warm start. */
  Starting(Study study, PolicyModel model, boolean resumed, Observer observer) {
    this.study = study;
    this.model = model;
    this.spec = study.config.training();
    this.observer = observer;
    Path start = spec.start();
    saved = start == null || resumed ? null : PolicyFile.read(start);
    if (saved != null) {
      Freezer.thaw(saved.policy(), study.problem);
    }
    TrainingSpec.Teacher teacher = spec.imitate();
    List<String> names = study.config.baselines().stream().map(BaselineSpec::name).toList();
    if (teacher != null && teacher.file() == null && !names.contains(teacher.baseline())) {
      throw new BadInputException(
          teacher.place(),
          "no baseline is named " + Text.quote(teacher.baseline()),
          (Text.suggest(teacher.baseline(), names) + " For a table, write {file: decisions.csv}.")
              .strip());
    }
    table =
        teacher == null || teacher.file() == null || (resumed && spec.estimator() != Method.IMITATE)
            ? null
            : Teaching.read(teacher, model, study::warn);
    if (table != null && spec.estimator() == Method.IMITATE) {
      study.examples = Digests.of(table.columns().values().stream().flatMap(Stream::of).toList());
    }
  }

  /** Refuses a saved policy or a teacher that training could not use. */
  static void verify(Study study, PolicyModel model) {
    new Starting(study, model, false, Observer.SILENT);
  }

  Start start(Engines engines, @Nullable TrainingState state) {
    TrainingSpec.Teacher teacher = spec.imitate();
    Start.Warm warm = saved == null ? null : fromSaved(saved, engines);
    if (teacher != null && spec.estimator() == Method.IMITATE) {
      return new Start(warm, examples(teacher, engines), state);
    }
    return new Start(
        teacher == null || state != null ? warm : fitted(examples(teacher, engines), warm, engines),
        null,
        state);
  }

  private Examples examples(TrainingSpec.Teacher teacher, Engines engines) {
    if (table != null) {
      return table;
    }
    Baseline baseline = study.baseline(teacher.baseline(), engines);
    List<Node> decisions =
        baseline instanceof Baseline.Exact exact
            ? exact.solver().optimalPolicy()
            : baseline instanceof Baseline.Certified certified
                ? certified.plan().decisions()
                : baseline.decisions();
    if (decisions.isEmpty()) {
      throw new BadInputException(
          teacher.place(),
          "the baseline '" + teacher.baseline() + "' has no policy to imitate",
          "Maybe name one of type formula, riccati, exact or tabular.");
    }
    return taught(decisions, engines);
  }

  private Examples taught(List<Node> decisions, Engines engines) {
    return Teaching.from(
        decisions, model, study.pilot(engines).decisions(), spec.seed(), engines.scout());
  }

  /**
   * The saved weights if they mean the same here; otherwise weights that imitate the saved policy.
   */
  private Start.Warm fromSaved(PolicyFile file, Engines engines) {
    FrozenPolicy policy = file.policy();
    Scaling scaling = policy.scaling();
    boolean alike =
        model.isFormula()
            || (scaling != null
                && scaling.features().centre().length == model.body().features().size()
                && ConfigChanges.between(file.config(), study.config.yaml()).stream()
                    .noneMatch(
                        change ->
                            change.isUnder("policy")
                                || change.key().equals("problem.state")
                                || change.key().equals("problem.decisions")));
    if (alike
        && policy.weights().size() == model.body().parameters().size()
        && model.body().parameters().stream()
            .allMatch(parameter -> weightsOf(policy, parameter).isPresent())) {
      return warm(policy);
    }
    observer.notice("The saved policy has another form, so it is imitated first.");
    return fitted(taught(Freezer.thaw(policy, study.problem), engines), null, engines);
  }

  private Start.Warm fitted(Examples examples, Start.@Nullable Warm from, Engines engines) {
    return warm(
        Trainer.train(
                model,
                spec.defaultsFor(Method.IMITATE),
                engines,
                study.pilot(engines),
                new Start(from, examples, null),
                Listener.NONE)
            .policy());
  }

  private Start.Warm warm(FrozenPolicy policy) {
    return new Start.Warm(
        Parameter.join(
            model.body().parameters(),
            parameter -> parameter.inside(weightsOf(policy, parameter).orElseThrow())),
        policy.scaling());
  }

  private static Optional<double[]> weightsOf(FrozenPolicy policy, Parameter parameter) {
    return policy.weights().stream()
        .filter(
            each ->
                each.node().name().equals(parameter.node().name())
                    && each.shape().equals(parameter.shape()))
        .map(FrozenPolicy.Weights::values)
        .findFirst();
  }
}
