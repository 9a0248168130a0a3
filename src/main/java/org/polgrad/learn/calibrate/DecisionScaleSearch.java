package org.polgrad.learn.calibrate;

import static org.polgrad.core.graph.Nodes.constant;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.Stream;
import org.polgrad.core.graph.Node;
import org.polgrad.core.random.Use;
import org.polgrad.engine.Engine;
import org.polgrad.engine.Workspace;
import org.polgrad.learn.algorithm.Jumps;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Gate;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.probe.ProbeRollouts;
import org.polgrad.simulate.probe.Trace;

/**
 * Finds the units of the decisions before there is a policy. Where {@link FeasibleRanges} has none
 * to give, the centre is the best constant decision, and the spread is the size of added noise that
 * measurably changes the cost.
 */
public final class DecisionScaleSearch {
  /** In a box of at most this many spreads a constant says little, so the middle is taken. */
  private static final double NARROW_BOX = 8;

  private DecisionScaleSearch() {}

  public static Findings run(Problem stated, Engine engine, long seed, Consumer<String> step) {
    long key = Use.PROBES.key(seed);
    try (Workspace workspace = engine.open(List.of())) {
      boolean required = !stated.objective().targets().isEmpty();
      double[] multipliers = required ? FirstMultipliers.of(stated, workspace, key) : new double[0];
      Problem problem = required ? stated.priced(multipliers) : stated;
      ConstantPolicy policy = new ConstantPolicy(problem, workspace, key);
      new ChoicePriors(policy).set();
      CentreSearch search = new CentreSearch(policy);
      step.accept("the best constant decisions");
      int delay = policy.numeric.isEmpty() ? 0 : search.run();
      pullCentreInside(policy, search);
      Scale scale = spreads(policy, search, step);
      List<Decision> ranged = FeasibleRanges.span(problem, scale, search.rollout(), workspace, key);
      Controller noisy =
          ProbeRollouts.noisyConstants(problem, constant(scale.centre()), constant(scale.spread()));
      int periods = search.rollout().periods();
      Function<Node, List<double[]>> typical =
          leaves ->
              new ProbeRollouts(problem, clock -> noisy, List.of(leaves), workspace, key)
                  .run(periods)
                  .points(leaves);
      step.accept("where the cost jumps");
      List<Jumps.Jump> jumps = Jumps.find(problem, typical);
      List<Gate> gates =
          Stream.concat(Jumps.gates(jumps).stream(), SharedFees.gates(problem).stream()).toList();
      return new Findings(scale, delay, jumps, multipliers, gates, ranged);
    }
  }

  /** Under a constraint the best proposal may lie far outside, which says nothing of the units. */
  private static void pullCentreInside(ConstantPolicy policy, CentreSearch search) {
    int[] tied = policy.problem.feasible().tiedVariables().toArray();
    double[] made =
        tied.length == 0 ? policy.centre : search.rollout().scale(policy.decided).centre();
    Arrays.stream(tied).forEach(i -> policy.centre[i] = made[i]);
  }

  /** The blocks share an effect of half of the cost's own dispersion. */
  private static Scale spreads(ConstantPolicy policy, CentreSearch search, Consumer<String> step) {
    List<ConstantPolicy.Block> blocks = policy.finestBlocks();
    Trace noiseless = search.rollout();
    double target = noiseless.dispersion() / 2 / Math.sqrt(blocks.size());
    double largest = Math.pow(10, policy.largestPower);
    Scale scale =
        new Scale(policy.centre.clone(), Scale.unit(policy.centre.length).spread().clone());
    for (ConstantPolicy.Block block : blocks) {
      step.accept("the decisions' scales, " + (blocks.indexOf(block) + 1) + " of " + blocks.size());
      DoubleUnaryOperator effect =
          size -> {
            Arrays.fill(policy.noise, block.from(), block.to(), Math.min(size, largest));
            return search.rollout().effect(noiseless);
          };
      double found = Sensitivity.of(effect, target);

      Arrays.fill(policy.noise, 0);
      for (int i = block.from(); i < block.to(); i++) {
        fitInBox(scale, i, found, policy.min[i], policy.max[i]);
      }
    }
    return scale;
  }

  /** Keeps a centre a quarter of a spread off its bounds, where its gradient would vanish. */
  private static void fitInBox(Scale scale, int i, double found, double min, double max) {
    double centre = scale.centre()[i];
    double range = max - min;
    double guess = Double.isFinite(range) ? range : Math.max(1, Math.abs(centre));
    double spread = Double.isNaN(found) ? guess : Math.max(found, Math.abs(centre) / 4);
    spread = range > 0 ? Math.min(spread, range / 2) : 1;
    boolean narrow = range <= NARROW_BOX * spread;
    scale.spread()[i] = narrow && range > 0 ? range / 2 : spread;
    scale.centre()[i] =
        narrow ? min + range / 2 : Math.max(min + spread / 4, Math.min(max - spread / 4, centre));
  }
}
