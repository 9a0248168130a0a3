package org.polgrad.solve.finite;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.model.problem.Horizon;
import org.polgrad.model.problem.Inputs;
import org.polgrad.model.problem.Problem;

/** The Markov chain of a policy on a finite model, and sums along it. */
final class Chain {
  /** A state this unlikely changes no digit of a cost. */
  private static final double NO_MASS = 1e-18;

  private final FiniteModel model;
  private final BiFunction<Integer, Integer, Transition> policy;
  private final @Nullable Reachable reached;

  /** Takes the policy's transition from each state's code and period. */
  Chain(FiniteModel model, BiFunction<Integer, Integer, Transition> policy) {
    this.model = model;
    this.policy = policy;
    reached =
        model.problem.horizon().isFinite()
            ? null
            : Reachable.explore(
                model.start(),
                model.space.points(),
                code -> new Transition[] {policy.apply(code, 0)},
                model.spec.place());
  }

  ExactSolver.Value value() {
    if (reached == null) {
      double[] sums = forward(Transition::clamped);
      return new ExactSolver.Value(sums[0], 0, model.start().clamped() + sums[1]);
    }
    Bellman.Solution cost = solve(reached, Transition::cost);
    return new ExactSolver.Value(cost.value(), cost.error(), count(Transition::clamped));
  }

  /** How often something happens: per period for an average, else per path. */
  double count(ToDoubleFunction<Transition> chance) {
    double first = model.problem.horizon().isAverage() ? 0 : chance.applyAsDouble(model.start());
    return first + (reached == null ? forward(chance)[1] : solve(reached, chance).value());
  }

  private Bellman.Solution solve(Reachable chain, ToDoubleFunction<Transition> cost) {
    return Bellman.solve(chain, model.problem.horizon().discount(), cost, false, model.effort);
  }

  /** The terminal cost of some states, by code. */
  static double[] terminal(FiniteModel model, int[] codes) {
    Problem problem = model.problem;
    double[] values = new double[model.space.points()];
    Inputs.Rule cost = Inputs.rule(problem, List.of(problem.terminal()));
    for (int code : codes) {
      values[code] = cost.decide(model.space.decode(code), problem.horizon().periods())[0];
    }
    return values;
  }

  /** Carries the state's distribution through a finite horizon. Gives the cost, and a count. */
  private double[] forward(ToDoubleFunction<Transition> chance) {
    Horizon horizon = model.problem.horizon();
    double[] mass = new double[model.space.points()];
    model.start().addTo(mass, 1);
    double cost = 0;
    double count = 0;
    double weight = 1;
    for (int period = 0; period < horizon.periods(); period++, weight *= horizon.discount()) {
      double[] next = new double[mass.length];
      for (int code = 0; code < mass.length; code++) {
        if (mass[code] >= NO_MASS) {
          Transition transition = policy.apply(code, period);
          cost += weight * mass[code] * transition.cost();
          count += mass[code] * chance.applyAsDouble(transition);
          transition.addTo(next, mass[code]);
        }
      }
      mass = next;
    }
    double[] last = mass;
    int[] codes = IntStream.range(0, last.length).filter(code -> last[code] > 0).toArray();
    double[] terminal = terminal(model, codes);
    double ending = Arrays.stream(codes).mapToDouble(code -> last[code] * terminal[code]).sum();
    return new double[] {cost + weight * ending, count};
  }
}
