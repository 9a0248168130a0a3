package org.polgrad.simulate.improve;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.atMost;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.less;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.noise;
import static org.polgrad.core.graph.Nodes.where;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.polgrad.core.distribution.Uniform;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Carry;
import org.polgrad.engine.Scan;
import org.polgrad.engine.Workspace;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.ClosedLoop;

/**
 * A state that the policy came to, and what it decided there.
 *
 * @param weight what turns a gain here into a gain in the objective
 */
record Visit(double[] state, int time, double[] decision, double weight) {
  /**
   * One state from each of so many paths, picked in proportion to its weight in the objective.
   *
   * @param warmup the first periods, which count for nothing
   */
  static List<Visit> sample(
      Problem problem,
      Controller policy,
      int paths,
      int warmup,
      int periods,
      long key,
      Workspace workspace) {
    ClosedLoop loop = new ClosedLoop(problem, policy, false);
    Node seen = loop.close(concat(problem.time(), problem.state(), problem.decision()));
    Node total = input("weight so far", 1);
    Node kept = input("kept period", seen.size());
    Node weight = mul(loop.whileAlive(loop.weight()), atMost(constant(warmup), problem.time()));
    // Reservoir sampling: a period replaces the kept one with its share of the weight so far.
    Node replaces = less(mul(noise(new Uniform(), 1, "kept period"), add(total, weight)), weight);
    Carry sum = new Carry(total, Nodes.ZERO, add(total, weight));
    Carry reservoir = new Carry(kept, Nodes.ZERO, where(replaces, seen, kept));
    Scan scan = loop.scan(Nodes.ZERO, zeros(1 + seen.size()), concat(total, kept), sum, reservoir);
    Batch batch = new Batch(scan, paths, warmup + periods, key);
    workspace.lower(scan).run(batch);

    int states = problem.state().size();
    List<Visit> visits = new ArrayList<>();
    for (int path = 0; path < paths; path++) {
      int own = path;
      double[] row =
          IntStream.rangeClosed(0, seen.size())
              .mapToDouble(i -> batch.tallies[i * paths + own])
              .toArray();
      visits.add(
          new Visit(
              Arrays.copyOfRange(row, 2, 2 + states),
              (int) row[1],
              Arrays.copyOfRange(row, 2 + states, row.length),
              problem.horizon().isAverage() ? 1 : row[0]));
    }
    // Paths that end together let an engine stop early.
    visits.sort(Comparator.comparingInt(Visit::time));
    return visits;
  }
}
