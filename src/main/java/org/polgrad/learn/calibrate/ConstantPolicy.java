package org.polgrad.learn.calibrate;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.div;
import static org.polgrad.core.graph.Nodes.knob;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.polgrad.core.graph.Node;
import org.polgrad.engine.Workspace;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.probe.ProbeRollouts;

/** A policy that proposes the same in every state, plus noise. The searches change its arrays. */
final class ConstantPolicy {
  /** With more elements than this, those of one decision share a search. */
  private static final int MOST_SINGLE_ELEMENTS = 16;

  /** About the most blocks, however many decisions there are. */
  private static final int MOST_SEARCHES = 24;

  /** Elements of the proposal that move together. */
  record Block(int from, int to) {}

  final Problem problem;
  final ProbeRollouts rollouts;
  final Node state;
  final Node decided;
  final double[] centre;
  final double[] noise;
  final double[] min;
  final double[] max;
  final List<Block> numeric = new ArrayList<>();

  /** The power of ten of the largest decision to try. A simulator's time may grow with it. */
  final int largestPower;

  ConstantPolicy(Problem problem, Workspace workspace, long key) {
    this.problem = problem;
    centre = new double[problem.width()];
    noise = new double[centre.length];
    // The bounds hold the scores of choices at zero.
    min = new double[centre.length];
    max = new double[centre.length];
    largestPower = problem.isBlackBox() ? 4 : 9;
    List<Node> numbers = new ArrayList<>();
    int at = 0;
    for (Decision decision : problem.decisions()) {
      if (decision.size() > 0 && !decision.isCategorical()) {
        // Each search runs the whole problem, so past a limit the decisions share them.
        boolean shares =
            !numeric.isEmpty()
                && numeric.get(numeric.size() - 1).to() == at
                && problem.decisions().size() > MOST_SEARCHES
                && at - numeric.get(numeric.size() - 1).from() < problem.width() / MOST_SEARCHES;
        numeric.add(
            new Block(
                shares ? numeric.remove(numeric.size() - 1).from() : at, at + decision.size()));
        System.arraycopy(decision.fixedMin(), 0, min, at, decision.size());
        System.arraycopy(decision.fixedMax(), 0, max, at, decision.size());
      }
      numbers.add(decision.isCategorical() ? zeros(decision.width()) : decision.input());
      at += decision.width();
    }
    Node centreKnob = knob("centre", at);
    Node noiseKnob = knob("noise", at);
    state = problem.state();
    decided =
        problem.sizes() == null
            ? concat(numbers)
            : div(concat(numbers), ProbeRollouts.sizes(problem));
    Controller noisy = ProbeRollouts.noisyConstants(problem, centreKnob, noiseKnob);
    rollouts = new ProbeRollouts(problem, clock -> noisy, List.of(state, decided), workspace, key);

    rollouts.knobs.putAll(Map.of(centreKnob, centre, noiseKnob, noise));
  }

  List<Block> finestBlocks() {
    List<Block> single =
        numeric.stream()
            .flatMap(
                block -> IntStream.range(block.from, block.to).mapToObj(i -> new Block(i, i + 1)))
            .toList();
    return single.size() <= MOST_SINGLE_ELEMENTS ? single : numeric;
  }

  /** Changes a block of the centre, within its bounds. */
  void move(Block block, DoubleUnaryOperator change) {
    for (int i = block.from; i < block.to; i++) {
      centre[i] = Math.max(min[i], Math.min(max[i], change.applyAsDouble(centre[i])));
    }
  }
}
