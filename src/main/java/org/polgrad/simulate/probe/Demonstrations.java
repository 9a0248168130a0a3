package org.polgrad.simulate.probe;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.noise;
import static org.polgrad.core.graph.Nodes.square;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.polgrad.core.distribution.Uniform;
import org.polgrad.core.graph.Node;
import org.polgrad.core.random.Use;
import org.polgrad.engine.Engine;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.problem.Choices;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.ClosedLoop;
import org.polgrad.simulate.RecordedPaths;

/** Records a teacher at work, for a policy to imitate. */
public final class Demonstrations {
  /** Many times the weights of a default network, unless wide states would fill the memory. */
  private static final int EXAMPLES = 32_768;

  private static final int MOST_VALUES = 8_000_000;

  private static final int PERIODS = 128;

  /** Noise on the teacher's decisions, in spreads, so that the policy also learns to recover. */
  private static final double NOISE = 0.5;

  /** The teacher's choice keeps this lead in score, so that it is still the usual one. */
  private static final double CHOICE_LEAD = 3;

  private Demonstrations() {}

  /** The decisions of a teacher in the states that it comes to. */
  public static Examples of(
      Problem problem,
      Controller policy,
      int most,
      PolicyModel model,
      Scale units,
      long seed,
      Engine engine) {

    List<Node> teacher = policy.decisions();
    List<Node> proposals = new ArrayList<>();
    List<Node> probes = new ArrayList<>(Examples.leaves(model));
    List<Node> keys = new ArrayList<>(probes);
    for (int i = 0; i < teacher.size(); i++) {
      Choices choices = problem.decisions().get(i).choices();
      proposals.add(
          choices == null ? teacher.get(i) : mul(choices.indicate(teacher.get(i)), CHOICE_LEAD));
      probes.add(teacher.get(i));
      keys.add(problem.decisions().get(i).input());
    }
    // Each period's noise has a size of its own, so that many periods have almost none.
    Node size =
        mul(
            square(noise(new Uniform(), 1, "size of the push")),
            mul(constant(units.spread()), NOISE));
    Controller noisy = ProbeRollouts.noisyDecisions(problem, concat(proposals), size);
    ClosedLoop loop = new ClosedLoop(problem, policy.deciding(noisy.decisions()), false);
    int stated = problem.horizon().periods();
    int periods = stated > 0 ? stated : Math.min(PERIODS, loop.rows().count());
    int paths =
        Math.max(
            4, Math.min(Math.min(EXAMPLES, most), MOST_VALUES / concat(probes).size()) / periods);
    long key = Use.EXAMPLES.key(seed);
    RecordedPaths recorded =
        new RecordedPaths(loop, loop.trainingStart(periods), probes, paths, periods, key, engine);

    Map<Node, double[][]> columns = new LinkedHashMap<>();
    for (int i = 0; i < probes.size(); i++) {
      Node probe = probes.get(i);
      columns.put(
          keys.get(i),
          IntStream.range(0, probe.size())
              .mapToObj(element -> recorded.column(probe, element))
              .toArray(double[][]::new));
    }
    return new Examples(columns, IntStream.range(0, paths).map(recorded::length).sum());
  }
}
