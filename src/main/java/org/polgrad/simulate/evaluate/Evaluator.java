package org.polgrad.simulate.evaluate;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.atMost;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.floor;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.less;
import static org.polgrad.core.graph.Nodes.max;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.noise;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.where;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.polgrad.core.distribution.Uniform;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.support.RunFailedException;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Carry;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.engine.Scan;
import org.polgrad.engine.Workspace;
import org.polgrad.model.problem.Horizon;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.Requirement;
import org.polgrad.simulate.ClosedLoop;
import org.polgrad.simulate.Rows;
import org.polgrad.simulate.Runner;

/** Runs one policy along a plan, as often as its weights change. */
public final class Evaluator {
  public static final String SETTINGS = "'evaluation.paths'";

  private final Horizon horizon;
  private final Node time;
  private final EvaluationPaths plan;
  private final Runner runner;
  private final Batch batch;
  private final int worstRow;
  private final boolean onceThrough;

  public Evaluator(
      Problem problem, List<Node> decisions, EvaluationPaths plan, Workspace workspace) {
    this.horizon = problem.horizon();
    this.time = problem.time();
    this.plan = plan;
    Rows rows = plan.rows();
    onceThrough = rows != null && !horizon.isFinite();
    ClosedLoop loop = new ClosedLoop(problem, decisions, false);
    List<Carry> carries =
        new ArrayList<>(loop.carries(Nodes.ONE, rows == null ? Nodes.ZERO : problem.time()));
    Node worst = input("worst violation and largest magnitude", 2);
    Node magnitude = problem.largest(Requirement::magnitude);

    Node latest = loop.whileAlive(loop.close(concat(problem.violation(), magnitude)));
    carries.add(new Carry(worst, Nodes.ZERO, max(worst, latest)));

    Node tally = onceThrough ? loop.cost() : mul(loop.weight(), loop.cost());
    int stagger = 0;
    if (horizon.isAverage() && !onceThrough) {
      // Paths that all counted the same periods would all cut a season at the same place.
      stagger =
          Graphs.reads(loop.close(concat(problem.outputs())), problem.time())
              ? plan.periods() / 2
              : 0;
      Node counted = input("counted periods", 1);
      Node lag = floor(mul(noise(new Uniform(), 1, "stagger"), stagger));
      Node start = sub(constant(-plan.warmup()), stagger > 0 ? lag : Nodes.ZERO);
      carries.add(new Carry(counted, start, add(counted, Nodes.ONE)));

      Node halves = atMost(constant(0, plan.periods() - secondHalf()), counted);
      Node open = stagger > 0 ? less(counted, constant(plan.periods())) : Nodes.ONE;
      tally = where(mul(halves, open), tally, Nodes.ZERO);
    }
    Node last = horizon.isFinite() ? mul(loop.weight(), loop.terminal()) : Nodes.ZERO;
    Scan scan = new Scan(carries, tally, last, loop.running(), null);

    runner =
        new Runner(
            scan, workspace, plan.paths(), plan.warmup() + plan.periods() + stagger, SETTINGS);
    batch = runner.batch;
    if (onceThrough) {
      batch.traced();
    }
    worstRow = scan.rowOf(worst);
  }

  /** The least that an evaluation keeps of each path: its state and clock twice, and its costs. */
  public static double rowsPerPath(Problem problem) {
    return 2.0 * (problem.state().size() + 3) + 3;
  }

  /** Evaluates a policy that has no open weights. A non-finite result is an error. */
  public static Outcome evaluate(
      Problem problem, List<Node> decisions, EvaluationPaths plan, Engine engine, String subject) {
    return evaluate(problem, decisions, plan, 0, engine, subject);
  }

  /** The same for paths that are part of a larger plan, from the given one on. */
  public static Outcome evaluate(
      Problem problem,
      List<Node> decisions,
      EvaluationPaths plan,
      int firstPath,
      Engine engine,
      String subject) {
    try (Workspace workspace = engine.open(List.of())) {
      Evaluator evaluator = new Evaluator(problem, decisions, plan, workspace);
      evaluator.batch.firstPath = firstPath;
      Outcome outcome = evaluator.run();
      if (!Double.isFinite(outcome.sample().estimate())) {
        throw new RunFailedException(
            "the test of "
                + subject
                + " failed: "
                + evaluator.fault(Map.of(), engine.precision()).orElse("its cost overflows."));
      }
      return outcome;
    }
  }

  public Outcome run() {
    if (plan.rows() != null) {
      runner.set(time, 0, IntStream.range(0, plan.paths()).mapToDouble(plan::firstTime).toArray());
    }
    runner.run(plan.key());
    double worst = largest(worstRow);
    boolean infeasible = worst > Requirement.TOLERANCE * largest(worstRow + 1);
    if (onceThrough) {
      double[] series = meanOfRepeats(requireNonNull(batch.trace()));
      return new Outcome(new CostSample(series, true, horizon.discount()), worst, infeasible, null);
    }
    double[] totals = batch.tallyRow(0);
    if (!horizon.isAverage()) {
      return new Outcome(
          new CostSample(meanOfRepeats(totals), plan.rows() != null, 1), worst, infeasible, null);
    }
    double[] drift = batch.tallyRow(1);
    int firstHalf = plan.periods() - secondHalf();
    Arrays.setAll(drift, i -> drift[i] / secondHalf() - (totals[i] - drift[i]) / firstHalf);

    Arrays.setAll(totals, path -> totals[path] / plan.periods());
    return new Outcome(
        CostSample.independent(totals), worst, infeasible, CostSample.independent(drift));
  }

  /** Why the last run was not finite. */
  public Optional<String> fault(Map<Node, double[]> weights, Precision precision) {
    return runner.fault(weights, precision);
  }

  private double largest(int row) {
    return Arrays.stream(batch.carried, row * batch.paths, (row + 1) * batch.paths)
        .max()
        .orElseThrow();
  }

  private int secondHalf() {
    return plan.periods() / 2;
  }

  private double[] meanOfRepeats(double[] values) {
    double[] means = new double[values.length / plan.repeats()];
    for (int i = 0; i < values.length; i++) {
      means[i / plan.repeats()] += values[i] / plan.repeats();
    }
    return means;
  }
}
