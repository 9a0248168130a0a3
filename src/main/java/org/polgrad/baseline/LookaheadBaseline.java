package org.polgrad.baseline;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.yaml.Shape.Plain.EXPRESSION;
import static org.polgrad.core.yaml.Shape.Plain.FLAG;
import static org.polgrad.core.yaml.Shape.Plain.NUMBER;
import static org.polgrad.core.yaml.Shape.key;
import static org.polgrad.core.yaml.Shape.keys;

import com.google.gson.JsonObject;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Rewriter;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Registry;
import org.polgrad.core.yaml.Shape;
import org.polgrad.core.yaml.Tree;
import org.polgrad.model.constraint.Solver;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.Parameter;
import org.polgrad.model.policy.StatedParameters;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.ProblemSpec;
import org.polgrad.simulate.paths.EvaluationPaths;
import org.polgrad.simulate.paths.PathSource;
import org.polgrad.solve.linear.Forecasts;
import org.polgrad.solve.linear.Lookahead;
import org.polgrad.solve.linear.RecordedPlans;

/** The rolling linear program, as a policy that is tested like any other. */
record LookaheadBaseline(
    Place place,
    int periods,
    List<ProblemSpec.Definition> forecasts,
    Function<Problem, StatedParameters> parameters,
    boolean tune)
    implements Baseline {
  static final Registry.Type<Baseline> TYPE =
      new Registry.Type<>(
          "lookahead",
          LookaheadBaseline::new,
          keys(
              key("periods", NUMBER, "The length of each plan; 24 by default."),
              key(
                  "forecast",
                  new Shape.Named(EXPRESSION),
                  "A forecast for each data column or draw."),
              key(
                  "parameters",
                  StatedParameters.SHAPE,
                  "The numbers of the forecasts that are tuned."),
              key("tune", FLAG, "Whether the parameters are tuned first.")));

  /** Each period is a linear program, so about this many are tested, or imitated. */
  private static final int MOST_PLANS = 8192;

  private static final int LEAST_PATHS = 4;

  /** Decisions and states, times periods. The second limit is about an hour's work. */
  private static final long MOST_VARIABLES = 100_000;

  private static final long MOST_VARIABLES_IN_ALL = 200_000_000;

  private LookaheadBaseline(Entry entry) {
    this(
        entry.place(),
        entry.or("periods", count -> count.integer(1, 10_000), RecordedPlans.USUAL_PERIODS),
        ProblemSpec.Definition.in(entry.get("forecast")),
        StatedParameters.read(entry.get("parameters")),
        entry.or("tune", Entry::flag, true));
  }

  @Override
  public Solver prepare(Context context) {
    Problem problem = context.problem();

    int length =
        problem.horizon().isFinite() ? Math.min(periods, problem.horizon().periods()) : periods;
    requireAffordable(context, length);
    StatedParameters open = parameters.apply(problem);
    Lookahead plan =
        new Lookahead(
            problem, place, length, Forecasts.of(problem, forecasts, open.names(), length));
    Controller policy = plan.controller();
    context.reads().accept(policy);
    boolean tuned = tune && !open.all().isEmpty();
    return (engine, setup) -> {
      double[] values =
          tuned
              ? PlanTuning.of(problem, plan, length, open, context.training().seed(), engine)
              : open.initial();
      Map<Node, double[]> each = Parameter.split(open.all(), values);
      Rewriter fixed = Rewriter.replacing(Map.of());
      each.forEach((node, own) -> fixed.replace(node, constant(own)));
      return new Rolling(
          Controller.of(policy.decisions().stream().map(fixed).toList()),
          open.all().stream()
              .map(
                  own ->
                      new FrozenPolicy.Weights(
                          own.node(), own.shape(), requireNonNull(each.get(own.node()))))
              .toList(),
          length,
          tuned ? ", tuned" : "");
    };
  }

  @Override
  public Tree reuse(Tree.Mapping stated, JsonObject answer) {
    return Baseline.withTunedParameters(stated, answer);
  }

  private void requireAffordable(Context context, int length) {
    Problem problem = context.problem();
    EvaluationPaths test =
        tested(
            PathSource.of(problem)
                .test(List.of(), context.evaluation(), EvaluationPaths.TEST_STEPS, 0));
    long plans = (long) test.paths() * (test.warmup() + test.periods());
    long variables = (long) length * (problem.decision().size() + problem.state().size());
    if (variables > MOST_VARIABLES || (double) plans * variables > MOST_VARIABLES_IN_ALL) {
      throw place.error(
          Text.format(
              "with 'periods: %d' the test would solve %,d linear programs of %,d variables each",
              periods, plans, variables),
          Text.format(
              "The limits are %,d in one and %,d in all. Maybe lower 'periods'.",
              MOST_VARIABLES, MOST_VARIABLES_IN_ALL));
    }
  }

  private static EvaluationPaths tested(EvaluationPaths all) {
    return all.first(Math.max(LEAST_PATHS, MOST_PLANS / (all.warmup() + all.periods())));
  }

  private record Rolling(
      Controller policy, List<FrozenPolicy.Weights> parameters, int periods, String remark)
      implements Solved {
    @Override
    public Optional<Controller> controller() {
      return Optional.of(policy);
    }

    @Override
    public Optional<Score> score(Scoring test) {
      EvaluationPaths all = test.paths();
      EvaluationPaths first = tested(all);
      String some = first.paths() < all.paths() ? ", on the first " + first.paths() + " paths" : "";
      return test.paired(
          test.simulate(policy, first),
          parameters,
          "plans " + periods + " periods ahead" + some + remark);
    }

    @Override
    public Solved judgedBy(String note) {
      return new Rolling(policy, parameters, periods, remark + "; " + note);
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
