package org.polgrad.simulate.step;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Rewriter;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Carry;
import org.polgrad.engine.NoiseSource;
import org.polgrad.engine.Scan;
import org.polgrad.engine.Workspace;

/**
 * Runs a scan one period at a time for all the paths of a batch, with an input that the caller sets
 * in between. Its draws are those that an engine would make for that batch.
 */
final class SteppedScan {
  private final Scan scan;
  private final Batch batch;
  private final Workspace workspace;
  private final List<Node> variables = new ArrayList<>();
  private final Section start;
  private final Section step;

  /** The rows of the open input. */
  final double[] given;

  SteppedScan(Scan scan, Node open, Batch batch, Workspace workspace) {
    this.scan = scan;
    this.batch = batch;
    this.workspace = workspace;
    given = new double[open.size() * batch.paths];
    scan.forward().forEach(carry -> variables.add(carry.variable()));
    variables.add(open);
    start = new Section(concat(scan.forward(), Carry::start));
    step = new Section(concat(concat(scan.forward(), Carry::next), scan.tally()));
  }

  /** What gives the rows of a value of the present variables, which reads no draw. */
  Supplier<double[]> reader(Node value) {
    Section section = new Section(value);
    return () -> section.run(0);
  }

  void start() {
    keep(start.run(NoiseSource.BEFORE_START));
  }

  /** Moves the variables on, and returns the rows of the period's tally. */
  double[] step(int period) {
    double[] rows = step.run(period);
    keep(rows);
    return Arrays.copyOfRange(rows, batch.carried.length, rows.length);
  }

  double[] finalTally() {
    return new Section(scan.finalTally()).run(batch.periods);
  }

  private void keep(double[] rows) {
    System.arraycopy(rows, 0, batch.carried, 0, batch.carried.length);
  }

  /**
   * A scan of one period. Engines count periods from 0, so its draws are passed in as variables.
   */
  private final class Section {
    private final List<NoiseSource> draws = new ArrayList<>();
    private final int size;
    private final Batch once;
    private final Workspace.Rollout rollout;

    Section(Node result) {
      size = result.size();
      List<Node> inputs = new ArrayList<>(variables);
      Map<Node, Node> drawn = new HashMap<>();
      for (Node leaf : Graphs.find(Op.NOISE, List.of(result))) {
        Node passed = input(leaf.noise().stream(), leaf.size());
        draws.add(new NoiseSource(leaf));
        drawn.put(leaf, passed);
        inputs.add(passed);
      }
      Node tally = size == 0 ? Nodes.ZERO : Rewriter.replacing(drawn).apply(result);
      List<Carry> held = inputs.stream().map(each -> new Carry(each, each, each)).toList();
      Scan period = new Scan(held, tally, Nodes.ZERO, null, null);
      once = new Batch(period, batch.paths, 1, 0);
      rollout = workspace.lower(period);
    }

    double[] run(int period) {
      int paths = batch.paths;
      System.arraycopy(batch.carried, 0, once.carried, 0, batch.carried.length);
      System.arraycopy(given, 0, once.carried, batch.carried.length, given.length);
      int at = batch.carried.length + given.length;
      for (NoiseSource source : draws) {
        source.startPeriod(period);
        int rows = 0;
        for (int path = 0; path < paths; path++) {
          double[] values = source.draw(batch.pathKey(path));
          rows = values.length;
          for (int i = 0; i < rows; i++) {
            once.carried[at + i * paths + path] = values[i];
          }
        }
        at += rows * paths;
      }
      rollout.run(once);
      return Arrays.copyOf(once.tallies, size * paths);
    }
  }
}
