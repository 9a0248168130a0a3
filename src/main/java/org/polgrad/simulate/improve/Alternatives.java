package org.polgrad.simulate.improve;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.fill;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.polgrad.core.graph.Interpreter;
import org.polgrad.core.graph.Node;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Inputs;
import org.polgrad.model.problem.Problem;

/** Lists feasible decisions to try in place of the policy's own. Not thread-safe. */
final class Alternatives {
  /** In spreads. One of them is within a factor of two of most errors that matter. */
  private static final double[] STEPS = {1, 1.0 / 3, 3, 1.0 / 9, 9, 1.0 / 27};

  /** A state with more gets a random part of them. */
  private static final int MOST = 64;

  private static final int MOST_SINGLES = 128;

  /** Decisions that differ by less than this share of their size differ by rounding. */
  private static final double ROUNDING = 1e-5;

  /** The random tries at an exchange, and the most other changes in one. */
  private static final int EXCHANGE_ATTEMPTS = 24;

  private static final int MOST_EXCHANGED = 3;

  private final Problem problem;
  private final boolean hasBudget;
  private final List<Node> spreads;
  private final Node settled;
  private final Node bounds;
  private final Node broken;
  private final Interpreter settler;
  private final Interpreter checker;

  Alternatives(Problem problem, Scale units) {
    this.problem = problem;
    spreads = problem.perDecision(constant(units.spread()));
    List<Decision> decisions = problem.decisions();
    hasBudget = decisions.stream().anyMatch(Decision::sharesBudget);
    List<Node> lows = new ArrayList<>();
    List<Node> highs = new ArrayList<>();

    for (Decision each : decisions) {
      Node none = fill(constant(Double.NaN), each.size());
      lows.add(Objects.requireNonNullElse(each.min(), none));
      highs.add(Objects.requireNonNullElse(each.max(), none));
    }
    settled = concat(problem.feasibleNear(decisions.stream().map(Decision::input).toList()));
    bounds = concat(concat(lows), concat(highs));
    broken = problem.broken(constant(units.spread()));
    settler = new Interpreter(List.of(settled, bounds));
    checker = new Interpreter(List.of(broken));
  }

  /**
   * The other choices, steps of several sizes and the bounds: for each element, and for a whole
   * decision at once. Another choice is also tried with steps in the numbers, which it may bring
   * into play.
   */
  List<double[]> around(Visit visit, KeyedRandom random) {
    double[] own = visit.decision();
    settle(visit, own);
    double[] ends = settler.get(bounds).clone();
    List<double[]> choices = new ArrayList<>();
    List<double[]> steps = new ArrayList<>();
    int at = 0;
    for (int d = 0; d < problem.decisions().size(); d++) {
      Decision decision = problem.decisions().get(d);
      List<double[]> moves = decision.isCategorical() ? choices : steps;
      for (double[] values : values(decision, spreads.get(d).values(), own, ends, at)) {
        double[] whole = own.clone();
        System.arraycopy(values, 0, whole, at, values.length);
        moves.add(whole);
        // Of a long vector only some elements are moved alone.
        int stride = 1 + values.length / (MOST_SINGLES + 1);
        for (int i = stride == 1 ? 0 : random.nextInt(stride);
            values.length > 1 && i < values.length;
            i += stride) {
          double[] single = own.clone();
          single[at + i] = values[i];
          if (single[at + i] != own[at + i]) {
            moves.add(single);
          }
        }
      }
      at += decision.size();
    }
    choices.removeIf(choice -> Arrays.equals(choice, own));
    List<double[]> all = new ArrayList<>(choices);
    all.addAll(steps);
    List<double[]> mixed = new ArrayList<>();
    for (int i = 0; i < Math.min(MOST, choices.size() * steps.size()); i++) {
      boolean few = choices.size() * steps.size() <= MOST;
      mixed.add(
          combine(
              own,
              List.of(
                  choices.get(few ? i % choices.size() : random.nextInt(choices.size())),
                  steps.get(few ? i / choices.size() : random.nextInt(steps.size())))));
    }
    all.addAll(mixed);
    List<double[]> kept = new ArrayList<>();
    for (int i = 0; i < all.size() && kept.size() < MOST; i++) {
      // Choices come first, since each can matter more than any step.
      int last = i < choices.size() && choices.size() <= MOST / 2 ? choices.size() : all.size();
      Collections.swap(all, i, i + random.nextInt(last - i));
      Optional<double[]> found = feasible(visit, all.get(i), kept);
      if (found.isEmpty() && hasBudget && choices.contains(all.get(i))) {
        found = exchange(visit, all.get(i), choices, kept, random);
      }
      found.ifPresent(kept::add);
    }
    return kept;
  }

  /** A choice that the budget does not cover, with other changes that may make room for it. */
  private Optional<double[]> exchange(
      Visit visit,
      double[] wanted,
      List<double[]> others,
      List<double[]> tried,
      KeyedRandom random) {
    Optional<double[]> found = Optional.empty();
    for (int attempt = 0; attempt < EXCHANGE_ATTEMPTS && found.isEmpty(); attempt++) {
      List<double[]> changes = new ArrayList<>(List.of(wanted));
      while (changes.size() < 2 + attempt * MOST_EXCHANGED / EXCHANGE_ATTEMPTS) {
        changes.add(others.get(random.nextInt(others.size())));
      }
      found = feasible(visit, combine(visit.decision(), changes), tried);
    }
    return found;
  }

  /** What each element of a decision may become: one array for each way to move. */
  private static List<double[]> values(
      Decision decision, double[] spread, double[] own, double[] ends, int at) {
    int size = decision.size();
    List<IntToDoubleFunction> ways = new ArrayList<>();
    for (int choice = 0; choice < decision.choiceNames().size(); choice++) {
      int index = choice;
      ways.add(i -> index);
    }
    for (int sign : decision.isCategorical() ? new int[0] : new int[] {1, -1}) {
      for (double step : STEPS) {
        ways.add(i -> own[at + i] + sign * step * spread[i]);
      }
      if (decision.integer()) {
        ways.add(i -> own[at + i] + sign);
        ways.add(i -> own[at + i] + 2 * sign);
      }
      int side = sign > 0 ? own.length : 0;
      ways.add(i -> Double.isFinite(ends[side + at + i]) ? ends[side + at + i] : own[at + i]);
    }
    return ways.stream().map(way -> IntStream.range(0, size).mapToDouble(way).toArray()).toList();
  }

  /** Makes several changes at once. Where two change one element, the earlier one stands. */
  static double[] combine(double[] own, List<double[]> changes) {
    double[] all = own.clone();
    for (double[] change : changes) {
      Arrays.setAll(all, i -> all[i] == own[i] ? change[i] : all[i]);
    }
    return all;
  }

  /** The nearest feasible decisions, unless there are none, or they have been tried. */
  Optional<double[]> feasible(Visit visit, double[] proposal, List<double[]> tried) {
    double[] decision = settle(visit, proposal);
    if (same(decision, visit.decision())
        || tried.stream().anyMatch(other -> same(decision, other))) {
      return Optional.empty();
    }
    set(checker, visit, decision);
    return checker.get(broken)[0] == 0 && Arrays.stream(decision).allMatch(Double::isFinite)
        ? Optional.of(decision)
        : Optional.empty();
  }

  private static boolean same(double[] a, double[] b) {
    for (int i = 0; i < a.length; i++) {
      if (Math.abs(a[i] - b[i]) > Math.min(0.5, ROUNDING * Math.abs(a[i]))) {
        return false;
      }
    }
    return true;
  }

  private double[] settle(Visit visit, double[] proposal) {
    set(settler, visit, proposal);
    return settler.get(settled).clone();
  }

  private void set(Interpreter interpreter, Visit visit, double[] decision) {
    Inputs.state(problem, visit.state(), visit.time(), interpreter::set);
    Inputs.decision(problem, decision, interpreter::set);
    interpreter.run();
  }
}
