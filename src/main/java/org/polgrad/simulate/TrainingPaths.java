package org.polgrad.simulate;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.atMost;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.finite;
import static org.polgrad.core.graph.Nodes.gather;
import static org.polgrad.core.graph.Nodes.knob;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.noise;
import static org.polgrad.core.graph.Nodes.not;
import static org.polgrad.core.graph.Nodes.range;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.polgrad.core.distribution.Integers;
import org.polgrad.core.distribution.Uniform;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Carry;
import org.polgrad.engine.Scan;
import org.polgrad.engine.Workspace;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Horizon;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.State;

/** The paths of successive training windows: which go on, and which start afresh. */
public final class TrainingPaths {
  /** The chance per window of a restart, which keeps the way from the initial state in training. */
  private static final double RESTART = 0.01;

  private static final double RESTART_ON_DATA = 0.1;

  private final ClosedLoop loop;
  private final Window window;
  private final Horizon horizon;
  private final UnaryOperator<Node> hasEscaped;
  private final Node restartChance = knob("restart", 1);
  private final double[] chance = new double[1];

  /** Takes what tells from its standardised state that a path has run away, and starts afresh. */
  public TrainingPaths(
      Problem problem, Controller decisions, Window window, UnaryOperator<Node> hasEscaped) {
    this.hasEscaped = hasEscaped;
    this.window = window;
    this.horizon = problem.horizon();
    this.loop = new ClosedLoop(problem, decisions, !window.isWhole(horizon));
  }

  public Window window() {
    return window;
  }

  public ClosedLoop loop() {
    return loop;
  }

  public List<Carry> carries() {
    if (window.isOnline()) {
      return loop.carries(restartChance, constant(window.onlineFrom()));
    }
    Node start = loop.trainingStart(window.periods());
    if (!window.carriesOver()) {
      return loop.carries(Nodes.ONE, start);
    }
    Problem problem = loop.problem();
    Node draw = noise(new Uniform(), 1, "restart");
    Node escaped =
        problem.canStop() || loop.source().isUneven()
            ? Nodes.ZERO
            : hasEscaped.apply(window.states().standardise(problem.state()));
    Node restart = add(add(atMost(draw, restartChance), not(loop.alive())), escaped);
    if (!loop.source().canRedraw() && !horizon.isFinite()) {
      restart = add(restart, loop.runsOut(window.periods()));
    }
    return loop.carries(restart, start);
  }

  /**
   * A long-run average with each path starting where one of a batch ended; empty if the problem is
   * of another kind, or the batch is not finite.
   */
  public Optional<Problem> warmedUp(Problem problem, Batch batch) {
    if (!horizon.isAverage()
        || !window.carriesOver()
        || !loop.source().canRedraw()
        || problem.canStop()
        || problem.isBlackBox()) {
      return Optional.empty();
    }
    Node path = noise(new Integers(batch.paths), 1, "warmed-up path");
    List<State> states = new ArrayList<>();
    int at = 0;
    for (State state : problem.states()) {
      int size = state.size();
      Node ends =
          constant(Arrays.copyOfRange(batch.carried, at * batch.paths, (at + size) * batch.paths));
      if (!finite(ends).isAll(1) && size > 0) {
        return Optional.empty();
      }
      states.add(
          size == 0
              ? state
              : state.moving(
                  gather(ends, add(path, mul(range(0, size), batch.paths))), state.next()));
      at += size;
    }
    return Optional.of(problem.with(states, problem.cost()));
  }

  /** Whether nothing that counts follows a window, as under a risk. */
  public boolean areWhole() {
    return window.isWhole(horizon) || !loop.problem().objective().risk().isAdditive();
  }

  /** What turns the sum of a window's costs into the objective's units. */
  public double costFactor() {
    return horizon.isAverage() ? 1.0 / window.learning() : 1;
  }

  public Runner runner(Scan scan, Workspace workspace, int paths) {
    Runner runner =
        new Runner(
            scan, workspace, paths, window.periods(), "'training.batch' or 'training.window'");
    runner.batch.learning = window.learning();
    runner.batch.knobs.put(restartChance, chance);
    return runner;
  }

  /**
   * Sets the chance of a restart for a window, counted from the first. So many windows stand for an
   * ordinary one.
   */
  public void begin(int number, int pace) {
    if (number == 0 || window.isOnline()) {
      chance[0] = number == 0 ? 1 : 0;
    }
    // Restarts in the first pass spread the paths evenly over a finite horizon.
    else if (horizon.isFinite()) {
      chance[0] = (long) number * window.learning() < horizon.periods() ? 1.0 / (number + 1) : 0;
    } else if (horizon.isAverage()) {
      chance[0] = loop.source().canRedraw() ? RESTART / pace : RESTART_ON_DATA;
    } else {
      chance[0] = 1 - Math.pow(horizon.discount(), window.learning());
    }
  }
}
