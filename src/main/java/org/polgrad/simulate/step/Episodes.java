package org.polgrad.simulate.step;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.atMost;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.max;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.neg;
import static org.polgrad.core.graph.Nodes.not;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.where;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.random.Use;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.RunFailedException;
import org.polgrad.core.support.Text;
import org.polgrad.engine.Carry;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Scan;
import org.polgrad.engine.Workspace;
import org.polgrad.model.data.Dataset;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Choices;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Horizon;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.ClosedLoop;
import org.polgrad.simulate.Runner;
import org.polgrad.simulate.evaluate.DrawCheck;
import org.polgrad.simulate.paths.EvaluationPaths;
import org.polgrad.simulate.paths.PathSource;
import org.polgrad.simulate.paths.Rows;

/**
 * Training paths side by side, which a caller steps with actions of its own. An action is made
 * feasible as a policy's is. A path that has ended starts afresh at the next step.
 */
public final class Episodes implements AutoCloseable {
  private static final String SUBJECT = "the environment";

  /**
   * An endless path is cut where this share of a discounted total is left, within these lengths.
   */
  private static final double TRUNCATION = 1e-3;

  private static final int AVERAGED_PERIODS = 1000;
  private static final int MOST_PERIODS = 10_000;

  /**
   * What a step led to. Each array holds one row after another, with the paths side by side.
   *
   * @param decisions those that were taken
   * @param allowed for each head of each choice in turn, 1 at the choices that it may take next
   */
  public record Step(
      double[] observation,
      double[] reward,
      double[] terminated,
      double[] truncated,
      double[] decisions,
      double[] allowed) {}

  private final Problem problem;
  private final int paths;
  private final int periods;
  private final Workspace workspace;
  private final Runner runner;
  private final SteppedScan stepped;
  private final DrawCheck draws;
  private final Breaches breaches;
  private final Supplier<double[]> shown;
  private final Supplier<double[]> allowed;
  private final int elements;
  private long seed;
  private long steps;

  /** Takes the decisions' spreads, and the most periods of an episode if those are stated. */
  public Episodes(
      Problem problem,
      Observation observation,
      int paths,
      @Nullable Integer longest,
      double[] spreads,
      Engine engine) {
    this.problem = problem;
    this.paths = paths;
    elements = problem.decision().size();
    PathSource source = PathSource.of(problem);
    Rows rows =
        source.rows(List.of(Controller.of(List.of(observation.values()))), Dataset.Part.TRAINING);
    periods =
        longest != null ? longest : usualPeriods(problem.horizon(), source.longestWindow(rows));
    Node open = input("the actions, and whether to restart", elements + 1);
    Node restart = slice(open, elements, 1);
    Controller feasible = Actions.madeFeasible(problem, open);
    EvaluationPaths plan = new EvaluationPaths(source, rows, paths, periods, 0, 0, 1, false);
    ClosedLoop loop = ClosedLoop.along(plan, problem, feasible, true);
    draws = new DrawCheck(loop);
    breaches = new Breaches(problem, spreads);
    Scan scan = scan(loop, rows, restart);
    workspace = engine.open(List.of());
    // The runner only keeps the variables, and refuses more paths than fit in memory.
    List<Carry> held =
        scan.forward().stream()
            .map(Carry::variable)
            .map(each -> new Carry(each, each, each))
            .toList();
    runner =
        new Runner(
            new Scan(held, Nodes.ZERO, Nodes.ZERO, null, null), workspace, paths, 1, "'paths'");
    stepped = new SteppedScan(scan, open, runner.batch, workspace);
    shown = stepped.reader(loop.close(observation.values()));
    allowed = stepped.reader(loop.close(concat(problem.decisions(), Episodes::allowed)));
  }

  private static int usualPeriods(Horizon horizon, int longestWindow) {
    if (horizon.isFinite()) {
      return horizon.periods();
    }
    int usual = horizon.isAverage() ? AVERAGED_PERIODS : horizon.periodsThatMatter(TRUNCATION);
    return Math.min(Math.min(usual, MOST_PERIODS), longestWindow);
  }

  private static Node allowed(Decision decision) {
    Choices choices = decision.choices();
    if (choices == null) {
      return zeros(0);
    }
    Node budget = choices.budget();
    Node affordable =
        budget == null ? Nodes.ONE : atMost(choices.prices(), mul(budget, Choices.BUDGET_SLACK));
    Node open = fill(not(not(mul(choices.allowed(), affordable))), decision.width());
    int count = choices.count();
    return pick(open, decision.width(), i -> i % count * decision.size() + i / count);
  }

  /** Its tally is the reward, the two ways to end, the decisions and the limits that they miss. */
  private Scan scan(ClosedLoop loop, Rows rows, Node restart) {
    Node time = problem.time();
    Node left = input("periods left", 1);
    Node terminated =
        problem.horizon().isFinite() ? not(loop.survives()) : not(not(loop.close(problem.stop())));
    // The last observation of a truncated path needs a row too.
    Node lastRow =
        problem.horizon().isFinite()
            ? Nodes.ZERO
            : atMost(rows.endAfter(time), add(time, constant(2)));
    Node truncated = mul(not(terminated), max(atMost(left, Nodes.ONE), lastRow));
    Node later = add(time, problem.data().isEmpty() ? Nodes.ONE : loop.survives());
    List<Carry> carries = new ArrayList<>();
    for (Carry carry : loop.carries(restart, loop.trainingStart(periods + 1))) {
      Node variable = carry.variable();
      Node next = variable == time ? later : loop.afterStep(variable);
      carries.add(new Carry(variable, carry.start(), next));
    }
    carries.add(new Carry(left, where(restart, constant(periods), left), sub(left, Nodes.ONE)));
    // A path that is about to restart takes one idle step, of which nothing counts.
    draws
        .carries()
        .forEach(
            each ->
                carries.add(
                    new Carry(
                        each.variable(), each.start(), where(restart, Nodes.ZERO, each.next()))));
    Node tally =
        concat(
            neg(loop.cost()),
            terminated,
            truncated,
            loop.close(concat(problem.decision(), breaches.misses())));
    return new Scan(carries, where(restart, Nodes.ZERO, tally), Nodes.ZERO, null, null);
  }

  /** The most periods of an episode. */
  public int periods() {
    return periods;
  }

  /** Starts all paths afresh, on draws of training that follow from the seed. */
  public Step reset(long fromSeed) {
    seed = fromSeed;
    steps = 0;
    runner.batch.key = Use.TRAINING.key(seed, steps);
    Arrays.fill(stepped.given, 0);
    Arrays.fill(stepped.given, elements * paths, stepped.given.length, 1);
    return conclude(new double[(3 + elements) * paths]);
  }

  /** Takes a row for each element of the decisions, with a choice as its index. */
  public Step step(double[] actions) {
    requireActions(actions);
    System.arraycopy(actions, 0, stepped.given, 0, actions.length);
    runner.batch.key = Use.TRAINING.key(seed, ++steps);
    double[] tally = stepped.step(0);
    draws.require(runner, SUBJECT, Set.of());
    breaches
        .first(Arrays.copyOfRange(tally, (3 + elements) * paths, tally.length), paths)
        .ifPresent(
            breach -> {
              throw problem.error(
                  "on path "
                      + breach.path()
                      + " no decision is feasible: at best "
                      + breach.cause(),
                  "Maybe earlier decisions can lead to a state that has none.");
            });
    return conclude(tally);
  }

  private void requireActions(double[] actions) {
    int at = 0;
    for (Decision decision : problem.decisions()) {
      int choices = decision.choiceNames().size();
      for (int i = 0; i < decision.size() * paths; i++) {
        double action = actions[at++];
        boolean isIndex = action >= 0 && action < choices && action == Math.rint(action);
        if (choices > 0 ? !isIndex : !Double.isFinite(action)) {
          throw Place.of("the action")
              .error(
                  Text.quote(decision.value().element(decision.name(), i / paths))
                      + " is "
                      + Text.exact(action),
                  choices > 0
                      ? "It must be a whole number from 0 to " + (choices - 1) + "."
                      : "It must be a finite number.");
        }
      }
    }
  }

  /** Starts the paths that are due, and marks those that have just ended. */
  private Step conclude(double[] tally) {
    int restarts = elements * paths;
    if (Arrays.stream(stepped.given, restarts, restarts + paths).anyMatch(each -> each != 0)) {
      stepped.start();
    }
    IntFunction<double[]> row = i -> Arrays.copyOfRange(tally, i * paths, (i + 1) * paths);
    Step step =
        new Step(
            shown.get(),
            row.apply(0),
            row.apply(1),
            row.apply(2),
            Arrays.copyOfRange(tally, 3 * paths, (3 + elements) * paths),
            allowed.get());
    for (int path = 0; path < paths; path++) {
      stepped.given[restarts + path] = step.terminated()[path] + step.truncated()[path];
    }
    // No decision follows a last state, so the problem need not define it.
    double[] seen = step.observation();
    Arrays.setAll(
        seen, i -> step.terminated()[i % paths] != 0 && !Double.isFinite(seen[i]) ? 0 : seen[i]);
    if (!Stream.of(seen, step.reward())
        .flatMapToDouble(Arrays::stream)
        .allMatch(Double::isFinite)) {
      throw new RunFailedException(
          "under these actions a cost or a state is not finite. Maybe bound the decisions.");
    }
    return step;
  }

  @Override
  public void close() {
    workspace.close();
  }
}
