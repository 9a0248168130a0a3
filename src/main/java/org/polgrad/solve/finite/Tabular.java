package org.polgrad.solve.finite;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.core.random.Use;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Horizon;
import org.polgrad.model.problem.Inputs;
import org.polgrad.model.problem.Problem;

/** The textbook ε-greedy learners on a table of qualities (Sutton and Barto). */
public final class Tabular {
  /** A long-run average is learned as a total with this discount. */
  private static final double STAND_IN_DISCOUNT = 0.99;

  /** A step of 1 / n^0.6 converges far sooner than 1 / n (Even-Dar and Mansour 2003). */
  private static final double STEP_POWER = 0.6;

  public enum Algorithm {
    MONTE_CARLO,
    SARSA,
    Q_LEARNING
  }

  private record Cell(List<double[]> actions, double[] qualities, int[] visits) {
    int best() {
      return IntStream.range(0, qualities.length)
          .reduce((a, b) -> qualities[b] < qualities[a] ? b : a)
          .orElseThrow();
    }

    void learn(int action, double target) {
      qualities[action] += (target - qualities[action]) / Math.pow(++visits[action], STEP_POWER);
    }
  }

  private record Visit(Cell cell, int action, double cost) {}

  private final Generative model;
  private final Algorithm algorithm;
  private final double epsilon;
  private final Horizon horizon;
  private final double discount;
  private final KeyedRandom random;
  private final Inputs.Rule terminal;
  private final Map<Long, Cell> cells = new HashMap<>();

  public Tabular(Problem problem, ExactSpec spec, Algorithm algorithm, double epsilon, long seed) {
    this.model = new Generative(problem, spec, Use.PLANNER_CALLS.key(seed));
    this.algorithm = algorithm;
    this.epsilon = epsilon;
    this.horizon = problem.horizon();
    this.discount = horizon.isAverage() ? STAND_IN_DISCOUNT : horizon.discount();
    this.random = new KeyedRandom(Use.PLANNER_CHOICES.key(seed));
    this.terminal = Inputs.rule(problem, List.of(problem.terminal()));
  }

  /** Learns for so many simulator calls, and returns the greedy policy. */
  public Controller learn(long calls) {
    int length = new Horizon(horizon.periods(), discount).periodsThatMatter(1e-4);
    // Exploration starts full and falls to ε by half way, so that early luck does not decide.
    while (model.calls() < calls) {
      episode(length, Math.max(epsilon, 1 - 2.0 * model.calls() / calls));
    }
    Map<Long, double[]> best = new HashMap<>();
    cells.forEach((code, cell) -> best.put(code, cell.actions().get(cell.best())));
    return DecisionTable.inGraph(model.problem, model.space, best);
  }

  private void episode(int length, double exploring) {
    List<Visit> visits = new ArrayList<>();
    int code = model.start();
    Cell cell = cell(code, 0);
    int action = choose(cell, exploring);
    double rest = 0;
    for (int period = 0; period < length; period++) {
      code = model.step(code, period, cell.actions().get(action));
      Visit visit = new Visit(cell, action, model.cost());
      visits.add(visit);
      if (code == Generative.OVER || period + 1 == horizon.periods()) {
        rest =
            code == Generative.OVER ? 0 : terminal.decide(model.space.decode(code), period + 1)[0];
        period = length;
      } else {
        cell = cell(code, period + 1);
        action = choose(cell, exploring);
        rest = cell.qualities()[algorithm == Algorithm.Q_LEARNING ? cell.best() : action];
      }
      if (algorithm != Algorithm.MONTE_CARLO) {
        visit.cell().learn(visit.action(), visit.cost() + discount * rest);
      }
    }
    for (int i = visits.size() - 1; algorithm == Algorithm.MONTE_CARLO && i >= 0; i--) {
      rest = visits.get(i).cost() + discount * rest;
      // The second half of a cut episode only completes the returns of the first.
      if (horizon.isFinite() || code == Generative.OVER || i < length / 2) {
        visits.get(i).cell().learn(visits.get(i).action(), rest);
      }
    }
  }

  private Cell cell(int code, int period) {
    int time = horizon.isFinite() ? period : 0;
    return cells.computeIfAbsent(
        (long) time * model.space.points() + code,
        absent -> {
          List<double[]> actions = model.actions(code, time);
          return new Cell(actions, new double[actions.size()], new int[actions.size()]);
        });
  }

  private int choose(Cell cell, double exploring) {
    return random.nextOpen() < exploring ? random.nextInt(cell.actions().size()) : cell.best();
  }
}
