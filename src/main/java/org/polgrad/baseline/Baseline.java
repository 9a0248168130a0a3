package org.polgrad.baseline;

import com.google.gson.JsonObject;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.polgrad.core.yaml.Tree;
import org.polgrad.core.yaml.YamlReader;
import org.polgrad.engine.Engine;
import org.polgrad.learn.loop.Setup;
import org.polgrad.learn.loop.TrainingSpec;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.problem.Information;
import org.polgrad.model.problem.Inputs;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;
import org.polgrad.simulate.paths.EvaluationSpec;

/**
 * What a policy is compared with, as a config states it. It is checked first and solved later, so
 * that a mistake in any baseline shows before slow work starts.
 */
public interface Baseline {

  /**
   * What a baseline is checked against.
   *
   * @param training the default settings, on the run's seed
   * @param reads is told all that the baseline's decisions depend on
   */
  record Context(
      Problem problem,
      TrainingSpec training,
      EvaluationSpec evaluation,
      Consumer<Controller> reads) {}

  /** The slow work. The problem is probed only if it asks for the setup of a run. */
  interface Solver {
    Solved solve(Engine engine, Supplier<Setup> setup);
  }

  /** A baseline that is ready to be compared with a policy. */
  interface Solved {
    /** Its row of the table; empty if it is left out. */
    Optional<Score> score(Scoring test);

    /** The policy that is run on the test paths, if it has one. */
    default Optional<Controller> controller() {
      return Optional.empty();
    }

    /** The policy to imitate, if it has one. */
    default Optional<Controller> teacher() {
      return controller();
    }

    /** The policy that stands on its own, if it is a rule. */
    default Optional<FrozenPolicy> rule() {
      return Optional.empty();
    }

    /** The most decisions that imitation may ask of it. */
    default int mostExamples() {
      return Integer.MAX_VALUE;
    }

    /** Whether it was made with no regard to a risk or to requirements. */
    default boolean seeksOnlyTheMean() {
      return true;
    }

    /**
     * Its policy, to be tested by an objective that it did not seek. Its own value would be of
     * another.
     */
    default Solved judgedBy(String note) {
      return teacher()
          .<Solved>map(own -> new SimulatedPolicy(own, List.of(), note, usesRanges()))
          .orElse(this);
    }

    /** Whether it takes the states' ranges as those of a finite model. */
    default boolean usesRanges() {
      return false;
    }

    /** The states that it reads, and that the policy may not. */
    default List<State> readsBeyond(Information information) {
      return controller().map(own -> information.beyond(own.decisions())).orElse(List.of());
    }

    /** Whether a policy could do as well. A bound is out of reach. */
    default boolean isAttainable() {
      return true;
    }

    /** Its decisions, if they are known to be optimal. */
    default Optional<Inputs.Rule> optimum(Problem problem) {
      return Optional.empty();
    }

    /** What stands for it beside an online run. */
    default Solved online() {
      return this;
    }
  }

  /** Whether it is a rule of the user's, which training must at least match. */
  default boolean isRule() {
    return false;
  }

  /** Refuses a problem that it does not fit. */
  Solver prepare(Context context);

  /**
   * What the runs of a sweep state in its place, given its answer as JSON, so that they need not
   * each solve it again.
   */
  default Tree reuse(Tree.Mapping stated, JsonObject answer) {
    return stated;
  }

  /** A baseline with the parameters that tuning found, which is then not tuned again. */
  static Tree withTunedParameters(Tree.Mapping stated, JsonObject answer) {
    if (!answer.has("parameters")) {
      return stated;
    }
    return stated
        .with(
            "parameters",
            YamlReader.read(answer.get("parameters").toString(), "a solved baseline", false))
        .with("tune", new Tree.Scalar("false", false, stated.place()));
  }
}
