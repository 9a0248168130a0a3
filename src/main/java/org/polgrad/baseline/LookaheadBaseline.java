package org.polgrad.baseline;

import static org.polgrad.core.yaml.Shape.Plain.EXPRESSION;
import static org.polgrad.core.yaml.Shape.Plain.NUMBER;
import static org.polgrad.core.yaml.Shape.key;
import static org.polgrad.core.yaml.Shape.keys;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Value;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Registry;
import org.polgrad.core.yaml.Shape;
import org.polgrad.model.constraint.Solver;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.ProblemSpec;
import org.polgrad.simulate.paths.EvaluationPaths;
import org.polgrad.solve.linear.Lookahead;
import org.polgrad.solve.linear.RecordedPlans;

/** The rolling linear program, as a policy that is tested like any other. */
record LookaheadBaseline(Place place, int periods, List<ProblemSpec.Definition> forecasts)
    implements Baseline.Costly {
  static final Registry.Type<Baseline> TYPE =
      new Registry.Type<>(
          "lookahead",
          LookaheadBaseline::new,
          keys(
              key("periods", NUMBER, "The length of each plan; 24 by default."),
              key("forecast", new Shape.Named(EXPRESSION), "A forecast for each data column.")));

  /** Each period is a linear program, so about this many are tested, or imitated. */
  private static final int MOST_PLANS = 8192;

  private static final int LEAST_PATHS = 4;

  private LookaheadBaseline(Entry entry) {
    this(
        entry.place(),
        entry.or("periods", count -> count.integer(1, 10_000), RecordedPlans.USUAL_PERIODS),
        ProblemSpec.Definition.in(entry.get("forecast")));
  }

  @Override
  public Solver prepare(Context context) {
    Problem problem = context.problem();
    List<String> columns = List.copyOf(problem.data().columns().keySet());
    int length =
        problem.horizon().isFinite() ? Math.min(periods, problem.horizon().periods()) : periods;
    Map<String, Node> values = new HashMap<>();
    for (ProblemSpec.Definition forecast : forecasts) {
      if (!columns.contains(forecast.name())) {
        throw forecast.error(
            "'" + forecast.name() + "' is not a data column",
            columns.isEmpty()
                ? "Draws stand at their means, and take no forecast."
                : Text.suggest(forecast.name(), columns));
      }
      Value value = problem.observable(forecast.expression(), Map.of());
      if (value.rank() == 2 || (value.size() != 1 && value.size() < length)) {
        throw forecast
            .expression()
            .error(
                "the forecast is " + value.describe(),
                "It must be one number, or one for each of the " + length + " periods from t on.");
      }
      values.put(forecast.name(), value.node());
    }
    Rolling rolling =
        new Rolling(new Lookahead(problem, place, length, values).controller(), length, "");
    context.reads().accept(rolling.policy());
    return (engine, setup) -> rolling;
  }

  private record Rolling(Controller policy, int periods, String remark) implements Solved {
    @Override
    public Optional<Controller> controller() {
      return Optional.of(policy);
    }

    @Override
    public Optional<Score> score(Scoring test) {
      EvaluationPaths all = test.paths();
      EvaluationPaths first =
          all.first(Math.max(LEAST_PATHS, MOST_PLANS / (all.warmup() + all.periods())));
      String some = first.paths() < all.paths() ? ", on the first " + first.paths() + " paths" : "";
      return test.paired(
          test.simulate(policy, first),
          List.of(),
          "plans " + periods + " periods ahead" + some + remark);
    }

    @Override
    public Solved judgedBy(String note) {
      return new Rolling(policy, periods, "; " + note);
    }

    @Override
    public int mostExamples() {
      return MOST_PLANS;
    }

    @Override
    public Solved online() {
      return test -> test.leftOut("An online run is too long to plan in every period.");
    }
  }
}
