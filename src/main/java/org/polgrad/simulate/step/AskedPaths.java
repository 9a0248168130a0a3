package org.polgrad.simulate.step;

import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.where;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.function.Supplier;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Frame;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.RunFailedException;
import org.polgrad.core.support.Text;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Precision;
import org.polgrad.engine.Scan;
import org.polgrad.engine.UpdateGraph;
import org.polgrad.engine.Workspace;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.ClosedLoop;
import org.polgrad.simulate.evaluate.Evaluator;
import org.polgrad.simulate.evaluate.Outcome;
import org.polgrad.simulate.paths.EvaluationPaths;

/**
 * Tests a function that decides for all paths at once. To the {@link Evaluator} it is an engine
 * that stops in each period to ask, so the function is measured just as a policy is.
 */
public final class AskedPaths implements Engine {
  private static final int MOST_SHOWN = 8;

  private final Problem problem;
  private final EvaluationPaths plan;
  private final Observation observation;
  private final Decider decider;
  private final Breaches breaches;
  private final Engine engine;
  private final String subject;
  private final Node answered;

  /** An antithetic test goes over its paths twice, the second time on their images. */
  private int passes;

  /** Takes the spreads of the decisions, and how messages name the function. */
  public AskedPaths(
      Problem problem,
      EvaluationPaths plan,
      Observation observation,
      Decider decider,
      double[] spreads,
      Engine engine,
      String subject) {
    this.problem = problem;
    this.plan = plan;
    this.observation = observation;
    this.decider = decider;
    this.engine = engine;
    this.subject = subject;
    breaches = new Breaches(problem, spreads);
    answered = input("the answer", problem.decision().size());
  }

  public Outcome evaluate() {
    Controller taken =
        decider.madeFeasible()
            ? Actions.madeFeasible(problem, answered)
            : Actions.rounded(problem, answered);
    return Evaluator.evaluate(problem, taken, plan, this, subject);
  }

  private void walk(Scan scan, Batch batch, Workspace workspace) {
    passes++;
    Controller checked =
        decider.madeFeasible()
            ? Actions.madeFeasible(problem, answered)
            : Actions.asGiven(problem, answered);
    ClosedLoop loop = ClosedLoop.along(plan, problem, checked, false);
    Node running = Objects.requireNonNullElse(scan.running(), Nodes.ONE);
    SteppedScan paths = new SteppedScan(scan, answered, batch, workspace);
    Supplier<double[]> going = paths.reader(running);
    Supplier<double[]> shown = paths.reader(loop.close(observation.values()));
    Supplier<double[]> misses =
        paths.reader(where(running, loop.close(breaches.misses()), Nodes.ZERO));
    Answers answers = new Answers(problem.decisions(), Place.of(subject));
    double[] trace = batch.trace();
    Arrays.fill(batch.tallies, 0);
    paths.start();
    for (int period = 0; period < batch.periods; period++) {
      double[] alive = going.get();
      if (Arrays.stream(alive).allMatch(each -> each == 0)) {
        break;
      }
      double[] seen = shown.get();
      Answers.Refusal refusal = (path, cause) -> refusal(seen, batch.paths, path, cause);
      Frame states = Frame.ofNumbers(batch.paths, observation.columns(), seen);
      answers.read(decider.function().apply(states), alive, paths.given, refusal);
      breaches
          .first(misses.get(), batch.paths)
          .ifPresent(
              breach -> {
                throw refusal.of(breach.path(), breach.cause());
              });
      double[] tally = paths.step(period);
      addTo(batch.tallies, tally);
      if (trace != null) {
        System.arraycopy(tally, 0, trace, period * tally.length, tally.length);
      }
    }
    addTo(batch.tallies, paths.finalTally());
    if (!Arrays.stream(batch.tallies).allMatch(Double::isFinite)) {
      throw new RunFailedException(
          "the test of " + subject + " failed: under its decisions the cost is not finite.");
    }
  }

  private static void addTo(double[] sums, double[] terms) {
    Arrays.setAll(sums, i -> sums[i] + terms[i]);
  }

  private BadInputException refusal(double[] seen, int paths, int path, String cause) {
    List<String> columns = observation.columns();
    StringJoiner state =
        new StringJoiner(", ", "It was given ", columns.size() > MOST_SHOWN ? " and more." : ".");
    for (int i = 0; i < Math.min(MOST_SHOWN, columns.size()); i++) {
      state.add(columns.get(i) + " = " + Text.number(seen[i * paths + path]));
    }
    return Place.of(subject)
        .error(
            Text.format(
                "on %spath %d in period %s, %s",
                passes > 1 ? "the antithetic image of " : "",
                path,
                Text.exact(seen[columns.indexOf("t") * paths + path]),
                cause),
            state.toString());
  }

  @Override
  public Workspace open(List<Node> parameters) {
    return new Asking(engine.open(parameters));
  }

  @Override
  public String name() {
    return engine.name();
  }

  @Override
  public String device() {
    return engine.device();
  }

  @Override
  public Precision precision() {
    return engine.precision();
  }

  /** The engine stays its caller's. */
  @Override
  public void close() {}

  private final class Asking implements Workspace {
    private final Workspace inner;

    Asking(Workspace inner) {
      this.inner = inner;
    }

    @Override
    public Rollout lower(Scan scan) {
      return new Rollout() {
        @Override
        public void run(Batch batch) {
          walk(scan, batch, inner);
        }

        @Override
        public double memoryShare(int paths, int periods) {
          // The start and the step each keep the variables twice.
          return 4.0 * Double.BYTES * scan.carriedRows() * paths / Runtime.getRuntime().maxMemory();
        }
      };
    }

    @Override
    public Stepper lower(UpdateGraph rule) {
      return inner.lower(rule);
    }

    @Override
    public double[] weights() {
      return inner.weights();
    }

    @Override
    public void setWeights(double[] weights) {
      inner.setWeights(weights);
    }

    @Override
    public double[] gradient() {
      return inner.gradient();
    }

    @Override
    public void setGradient(double[] gradient) {
      inner.setGradient(gradient);
    }

    @Override
    public void close() {
      inner.close();
    }
  }
}
