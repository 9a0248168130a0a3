package org.polgrad.learn.calibrate;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.knob;
import static org.polgrad.core.graph.Nodes.mul;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.engine.Workspace;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Choices;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Objective;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.Target;
import org.polgrad.simulate.probe.ProbeRollouts;
import org.polgrad.simulate.probe.Trace;

/**
 * A first price for each requirement, in any units: what constant decisions must pay for each unit
 * by which they come nearer to it.
 */
final class FirstMultipliers {
  private static final int PERIODS = 48;
  private static final int MOST_CHOICES = 4;

  /** A choice whose score leads by this much is nearly always taken. */
  private static final double LEAD = 4;

  /** A policy is near enough once it has come this share of the way to the nearest. */
  private static final double NEAR = 0.8;

  /** A constant policy's mean cost per period, and its mean shortfall for each requirement. */
  private record Point(double cost, double[] shortfalls) {}

  private FirstMultipliers() {}

  static double[] of(Problem problem, Workspace workspace, long key) {
    List<Point> points = constantPolicies(problem, workspace, key);
    return IntStream.range(0, problem.objective().targets().size())
        .mapToDouble(target -> points.isEmpty() ? 1 : price(points, target))
        .toArray();
  }

  private static List<Point> constantPolicies(Problem problem, Workspace workspace, long key) {
    Objective objective = problem.objective();
    Node proposal = knob("proposal", problem.width());
    Node shortfalls =
        concat(objective.targets(), each -> objective.shortfall(each, problem.horizon()));
    Controller decisions = ProbeRollouts.noisyDecisions(problem, proposal, Nodes.ZERO);
    ProbeRollouts rollouts =
        new ProbeRollouts(problem, clock -> decisions, List.of(shortfalls), workspace, key);
    int choices =
        problem.decisions().stream().mapToInt(each -> each.choiceNames().size()).max().orElse(0);
    List<Point> points = new ArrayList<>();
    for (int choice = 0; choice < Math.max(1, Math.min(MOST_CHOICES, choices)); choice++) {
      for (double number : numbers(problem)) {
        Node favourite = constant(choice);
        List<Node> parts = new ArrayList<>();
        for (Decision each : problem.decisions()) {
          Choices options = each.choices();
          Node own = fill(options == null ? constant(number) : favourite, each.size());
          parts.add(options == null ? own : mul(options.indicate(own), LEAD));
        }
        rollouts.knobs.put(proposal, concat(parts).values());
        Trace trace = rollouts.run(PERIODS);
        double[] misses = trace.scale(shortfalls).centre();
        // A total's level belongs to the whole path.
        Arrays.setAll(misses, i -> misses[i] - levelPerPeriod(problem, objective.targets().get(i)));
        points.add(new Point(trace.total() / trace.lifetime(), misses));
      }
    }
    points.removeIf(
        point -> !Double.isFinite(point.cost() + Arrays.stream(point.shortfalls()).sum()));
    return points;
  }

  private static double levelPerPeriod(Problem problem, Target target) {
    boolean total =
        problem.objective().metrics().get(target.metric()).per() == null
            && !problem.horizon().isAverage();
    return total ? target.side() * target.level() / problem.horizon().periodsThatMatter(0.01) : 0;
  }

  /** Zero, and half powers of ten of either sign. */
  private static double[] numbers(Problem problem) {
    boolean numeric = problem.decisions().stream().anyMatch(each -> !each.isCategorical());
    IntStream powers = IntStream.rangeClosed(-8, !numeric ? -9 : problem.isBlackBox() ? 8 : 18);
    return DoubleStream.concat(
            DoubleStream.of(0),
            powers
                .mapToDouble(half -> Math.pow(10, half / 2.0))
                .flatMap(size -> DoubleStream.of(size, -size)))
        .toArray();
  }

  private static double price(List<Point> points, int target) {
    Point cheapest = Collections.min(points, Comparator.comparingDouble(Point::cost));
    double miss = cheapest.shortfalls()[target];
    double least =
        points.stream().mapToDouble(point -> point.shortfalls()[target]).min().orElseThrow();
    double near = miss - NEAR * (miss - (miss > 0 ? Math.max(0, least) : least));
    return points.stream()
        .filter(
            point ->
                point.shortfalls()[target] < miss
                    && point.shortfalls()[target] <= near
                    && point.cost() > cheapest.cost())
        .min(Comparator.comparingDouble(Point::cost))
        .map(point -> (point.cost() - cheapest.cost()) / (miss - point.shortfalls()[target]))
        .orElse(cheapest.cost() == 0 || miss == 0 ? 1 : Math.abs(cheapest.cost() / miss));
  }
}
