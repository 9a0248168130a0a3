package org.polgrad.learn.algorithm;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.knob;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.noise;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.sum;
import static org.polgrad.core.graph.Nodes.where;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.polgrad.core.distribution.Integers;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.core.yaml.Registry;
import org.polgrad.engine.Carry;
import org.polgrad.engine.Scan;
import org.polgrad.engine.Workspace;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;
import org.polgrad.simulate.ClosedLoop;
import org.polgrad.simulate.Runner;
import org.polgrad.simulate.TrainingPaths;
import org.polgrad.simulate.Window;

/**
 * The policy gradient theorem summed over the choices: Σ ∇π(a | s) Q(s, a), at one random period of
 * each path. Each Q is a rollout that starts with its choice, and all of them meet the same draws.
 */
record AllActions(double entropy) implements Algorithm {
  static final Registry.Type<Algorithm> TYPE =
      new Registry.Type<>(
          "all-actions",
          training -> new AllActions(Exploration.readEntropy(training)),
          Exploration.KEYS);

  /** Added to a choice's score, it wins against any noise, but not against a mask. */
  private static final double FORCE = 1e6;

  @Override
  public Optional<String> obstacle(PolicyModel model) {
    return model.problem().decisions().stream()
        .filter(decision -> !decision.isCategorical())
        .findFirst()
        .map(decision -> "all-actions sums over choices, and '" + decision.name() + "' is numeric")
        .or(() -> Algorithm.riskObstacle(TYPE.name(), model));
  }

  @Override
  public int windowsPerUpdate(int weights) {
    return 0;
  }

  @Override
  public Window window(WindowChoice windows) {
    return windows.overMemory(false, false);
  }

  @Override
  public Estimator estimator(EstimatorContext context) {
    return new ChoiceRollouts(context);
  }

  private final class ChoiceRollouts implements Estimator {
    private final EstimatorContext context;
    private final Problem problem;
    private final Node forced;
    private final Node clock = input("clock", 1);
    private final Exploration free;
    private final Exploration steered;
    private final TrainingPaths paths;
    private final Runner visit;
    private final Runner rollouts;
    private final Runner gradient;
    private final Node qualities;
    private final Node importance = input("importance", 1);

    ChoiceRollouts(EstimatorContext context) {
      this.context = context;
      this.problem = context.problem();
      forced = knob("forced choice", problem.width());
      qualities = input("qualities", problem.width());
      free = new Exploration(context, entropy, Nodes.ZERO);
      steered = new Exploration(context, entropy, where(clock, Nodes.ZERO, forced));
      Window window = context.calibration().window();
      paths = new TrainingPaths(problem, free.policy.controller(), window);
      Workspace workspace = context.workspace();
      int count = context.paths();
      visit = paths.runner(visitScan(window), workspace, count);
      rollouts = new Runner(rolloutScan(), workspace, count, window.periods(), "'training.batch'");
      gradient = new Runner(gradientScan(), workspace, count, 1, "'training.batch'");
      steered.attach(rollouts.batch);
      Stream.of(visit, rollouts, gradient).forEach(runner -> free.attach(runner.batch));
    }

    /** Tallies the cost, then the importance, time and state of one period picked at random. */
    private Scan visitScan(Window window) {
      ClosedLoop loop = paths.loop();
      Node wait = input("periods until the pick", 1);
      List<Carry> carries = new ArrayList<>(paths.carries());
      carries.add(
          new Carry(wait, noise(new Integers(window.periods()), 1, "pick"), sub(wait, Nodes.ONE)));
      Node share =
          mul(
              mul(loop.weight(), loop.alive()),
              problem.horizon().isAverage() ? 1 : window.periods());
      Node picked =
          where(
              wait, Nodes.ZERO, concat(share, problem.time(), concat(loop.states(), State::input)));
      return new Scan(
          carries,
          concat(mul(loop.weight(), loop.cost()), picked),
          concat(mul(loop.weight(), loop.terminal()), zeros(picked.size())),
          null,
          null);
    }

    private Scan rolloutScan() {
      ClosedLoop loop = new ClosedLoop(problem, steered.policy.controller(), true);
      List<Carry> carries = new ArrayList<>(loop.carriesFromGivenState());
      carries.add(new Carry(clock, Nodes.ZERO, add(clock, Nodes.ONE)));
      return new Scan(carries, mul(loop.weight(), loop.cost()), Nodes.ZERO, loop.running(), null);
    }

    private Scan gradientScan() {
      ClosedLoop loop = new ClosedLoop(problem, free.policy.controller(), false);
      List<Node> variables = new ArrayList<>(List.of(problem.time(), qualities, importance));
      loop.states().forEach(state -> variables.add(state.input()));
      Node probabilities = loop.close(free.policy.probabilities());
      Node loss =
          mul(importance, add(sum(mul(probabilities, qualities)), loop.close(free.penalty())));
      return new Scan(
          variables.stream().map(variable -> new Carry(variable, variable, variable)).toList(),
          Nodes.ZERO,
          Nodes.ZERO,
          null,
          new Scan.Loss(loss, Nodes.ZERO, List.of()));
    }

    @Override
    public double estimate(long key, int number, double progress) {
      free.set(progress, context.calibration().costUnit());
      paths.begin(number);
      visit.batch.learning = visit.batch.periods;
      visit.run(key);
      long shared = KeyedRandom.derive(key, -1);
      double[] first = new double[0];
      for (int entry = 0; entry < problem.width(); entry++) {
        double[] push = new double[problem.width()];
        push[entry] = FORCE;
        rollouts.batch.knobs.put(forced, push);
        startAtPicks(rollouts);
        rollouts.run(shared);
        // Only differences count, and taking them here keeps float32 from losing them.
        double[] quality = rollouts.batch.tallyRow(0);
        first = entry == 0 ? quality.clone() : first;
        for (int path = 0; path < quality.length; path++) {
          quality[path] -= first[path];
        }
        gradient.set(qualities, entry, quality);
      }
      startAtPicks(gradient);
      gradient.set(importance, 0, visit.batch.tallyRow(1));
      gradient.run(shared);
      return visit.batch.meanTally(0) / (problem.horizon().isAverage() ? visit.batch.periods : 1);
    }

    private void startAtPicks(Runner run) {
      run.set(problem.time(), 0, visit.batch.tallyRow(2));
      int row = 3;
      for (State state : paths.loop().states()) {
        for (int i = 0; i < state.size(); i++) {
          run.set(state.input(), i, visit.batch.tallyRow(row++));
        }
      }
    }

    @Override
    public long steps() {
      return (long) context.paths() * visit.batch.periods * (1 + problem.width());
    }

    @Override
    public Optional<String> fault() {
      return context.fault(visit).or(() -> context.fault(rollouts));
    }

    @Override
    public List<double[]> memory() {
      return List.of(visit.batch.carried);
    }
  }
}
