package org.polgrad.engine.djl;

import static org.polgrad.core.graph.Nodes.isShared;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDArrays;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.types.DataType;
import ai.djl.pytorch.engine.PtNDArray;
import ai.djl.pytorch.jni.JniUtils;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Carry;
import org.polgrad.engine.NoiseSource;
import org.polgrad.engine.Scan;
import org.polgrad.engine.Workspace;

/** Runs a scan as tensors. Noise is uploaded ahead, and nothing is read back until the end. */
final class DjlRollout implements Workspace.Rollout {
  /** With no gradient, tensors are freed this often, and this many paths run at once. */
  private static final int PERIODS_PER_SCOPE = 8;

  private static final int PATHS_AT_ONCE = 8192;

  /** What a tensor takes beside its numbers. */
  private static final int TENSOR_BYTES = 500;

  private final DjlWorkspace workspace;
  private final Tensors tensors;
  private final Scan scan;
  private final List<Node> knobs;
  private final List<Node> layers;
  private final Section start;
  private final Section step;
  private final Section end;
  private final TensorProgram back;

  /** A program and the noise that it draws. */
  private record Section(TensorProgram program, Map<Node, NoiseSource> noise) {}

  DjlRollout(DjlWorkspace workspace, Scan scan) {
    this.workspace = workspace;
    this.tensors = workspace.tensors;
    this.scan = scan;
    this.knobs = Graphs.find(Op.KNOB, scan.roots());
    this.layers = Graphs.find(Op.DENSE, scan.roots());
    Scan.Loss loss =
        scan.loss() == null ? new Scan.Loss(Nodes.ZERO, Nodes.ZERO, List.of()) : scan.loss();
    List<Node> endRoots = new ArrayList<>(List.of(scan.finalTally(), loss.last()));
    List<Node> backRoots = new ArrayList<>(List.of(loss.each()));
    for (Carry carry : loss.backward()) {
      endRoots.add(carry.start());
      backRoots.add(carry.next());
    }
    this.start = section(scan.forward().stream().map(Carry::start).toList(), List.of());
    this.step = section(scan.stepRoots(), backRoots);
    this.end = section(endRoots, List.of());
    this.back =
        new TensorProgram(tensors, backRoots, new HashSet<>(Graphs.order(scan.stepRoots())));
  }

  private Section section(List<Node> roots, List<Node> laterRoots) {
    Map<Node, NoiseSource> noise = new HashMap<>();
    for (Node leaf :
        Graphs.find(Op.NOISE, Stream.concat(roots.stream(), laterRoots.stream()).toList())) {
      noise.put(leaf, new NoiseSource(leaf));
    }
    return new Section(new TensorProgram(tensors, roots, Set.of()), noise);
  }

  @Override
  public void run(Batch batch) {
    run(batch, () -> {});
  }

  /** With a gradient, every tensor of every period lives until the backward pass is done. */
  @Override
  public double memoryShare(int paths, int periods) {
    double period =
        Graphs.order(scan.stepRoots()).stream()
            .filter(node -> !isShared(node) && node.op() != Op.LABEL)
            .mapToDouble(
                node ->
                    TENSOR_BYTES
                        + (double) node.size()
                            * tensors.type().getNumOfBytes()
                            * (scan.loss() == null ? Math.min(paths, PATHS_AT_ONCE) : paths))
            .sum();
    return tensors.shareOfMemory(period * (scan.loss() == null ? PERIODS_PER_SCOPE : periods));
  }

  /** Takes something to do between the forward and the backward pass, for tests. */
  void run(Batch batch, Runnable betweenPasses) {
    Scan.Loss loss = scan.loss();
    if (loss != null) {
      Tensors.scoped(
          true, () -> new Pass(batch, 0, batch.paths).differentiate(loss, betweenPasses));
      return;
    }
    for (int first = 0; first < batch.paths; first += PATHS_AT_ONCE) {
      int from = first;
      Tensors.scoped(
          false,
          () -> new Pass(batch, from, Math.min(PATHS_AT_ONCE, batch.paths - from)).simulate());
    }
  }

  /** One trip of some of a batch's paths through the periods. */
  private final class Pass {
    private final Batch batch;
    private final int first;
    private final int paths;
    private final long[] keys;
    private final Map<Node, NDArray> frozen;
    private final List<NDArray> tallies = new ArrayList<>();
    private List<NDArray> variables = new ArrayList<>();

    Pass(Batch batch, int first, int paths) {
      this.batch = batch;
      this.first = first;
      this.paths = paths;
      this.keys = IntStream.range(first, first + paths).mapToLong(batch::pathKey).toArray();
      this.frozen = shared(workspace.weightTensor());
      int row = 0;
      for (Carry carry : scan.forward()) {
        int size = carry.variable().size();
        double[] values = new double[paths * size];
        for (int i = 0; i < values.length; i++) {
          values[i] = batch.carried[(row + i % size) * batch.paths + first + i / size];
        }
        variables.add(tensors.of(values, paths, size));
        row += size;
      }
      setVariables(
          start.program().run(leaves(frozen, draw(start, NoiseSource.BEFORE_START, 1), 0), paths));
    }

    void differentiate(Scan.Loss loss, Runnable betweenPasses) {
      NDArray leaf = workspace.weightTensor().duplicate();
      leaf.setRequiresGradient(true);
      Map<Node, NDArray> learning = shared(leaf);
      Map<Node, NDList> noise = draw(step, 0, batch.periods);
      List<Map<Node, NDArray>> frames = new ArrayList<>();
      List<NDArray> carried = variables;
      for (int period = 0; period < batch.periods; period++) {
        frames.add(leaves(period < batch.learning ? learning : frozen, noise, period));
        advance(frames.get(period));
        carried = period < batch.learning ? variables : carried;
      }
      List<NDArray> results = finish();
      List<NDArray> losses =
          new ArrayList<>(List.of(TensorProgram.perPath(results.get(0), paths, 1)));
      for (int period = batch.periods - 1; period >= 0; period--) {
        for (int i = 0; i < loss.backward().size(); i++) {
          frames
              .get(period)
              .put(loss.backward().get(i).variable(), results.get(i + 1).stopGradient());
        }
        results = back.run(frames.get(period), paths);
        losses.add(TensorProgram.perPath(results.get(0), paths, 1));
      }
      // The zero term gives a loss that reads no parameter a gradient too.
      NDArray total =
          NDArrays.concat(new NDList(losses), 1).sum().add(leaf.mul(leaf.zerosLike()).sum());
      betweenPasses.run();
      JniUtils.backward(
          (PtNDArray) total, (PtNDArray) tensors.of(new double[] {1.0 / paths}), false, false);
      workspace.keepGradient(leaf.getGradient());
      store(carried, batch.carried);
      List<NDArray> left = results.subList(1, results.size());
      store(
          IntStream.range(0, left.size())
              .mapToObj(
                  i ->
                      TensorProgram.perPath(
                          left.get(i), paths, loss.backward().get(i).variable().size()))
              .toList(),
          batch.backward);
      store(List.of(sumTallies()), batch.tallies);
    }

    void simulate() {
      List<NDArray> kept = new ArrayList<>();
      List<NDArray> trace = new ArrayList<>();
      try {
        for (int period = 0; period < batch.periods; period += PERIODS_PER_SCOPE) {
          int from = period;
          Tensors.scoped(
              false,
              () -> simulate(from, Math.min(PERIODS_PER_SCOPE, batch.periods - from), kept, trace));
        }
        store(variables, batch.carried);
        finish();
        store(List.of(sumTallies()), batch.tallies);
        double[] target = batch.trace();
        if (target != null) {
          store(trace, target);
        }
      } finally {
        kept.forEach(NDArray::close);
        trace.forEach(NDArray::close);
      }
    }

    private void simulate(int from, int count, List<NDArray> kept, List<NDArray> trace) {
      Map<Node, NDList> noise = draw(step, from, count);
      NDArray earlier = tallies.isEmpty() ? null : tallies.remove(0);
      for (int i = 0; i < count; i++) {
        advance(leaves(frozen, noise, i));
      }
      if (batch.trace() != null) {
        trace.add(Tensors.keep(NDArrays.concat(new NDList(tallies), 1)));
      }
      NDArray sum = sumTallies();
      tallies.clear();
      tallies.add(Tensors.keep(earlier == null ? sum : sum.add(earlier)));
      variables = variables.stream().map(Tensors::keep).toList();
      kept.forEach(NDArray::close);
      kept.clear();
      kept.addAll(variables);
      kept.addAll(tallies);
    }

    private void advance(Map<Node, NDArray> frame) {
      List<NDArray> results = step.program().run(frame, paths);
      tallies.add(TensorProgram.perPath(results.get(0), paths, scan.tally().size()));
      setVariables(results.subList(1, results.size()));
    }

    /** Adds the final tally, and returns the last loss and the starts of the backward variables. */
    private List<NDArray> finish() {
      List<NDArray> results =
          end.program().run(leaves(frozen, draw(end, batch.periods, 1), 0), paths);
      tallies.add(TensorProgram.perPath(results.get(0), paths, scan.tally().size()));
      return results.subList(1, results.size());
    }

    private NDArray sumTallies() {
      return NDArrays.stack(new NDList(tallies))
          .stopGradient()
          .toType(DataType.FLOAT64, false)
          .sum(new int[] {0});
    }

    private void setVariables(List<NDArray> values) {
      variables = new ArrayList<>();
      for (int i = 0; i < values.size(); i++) {
        variables.add(
            TensorProgram.perPath(values.get(i), paths, scan.forward().get(i).variable().size()));
      }
    }

    private Map<Node, NDArray> shared(NDArray weights) {
      Map<Node, NDArray> values = workspace.split(weights);
      for (Node layer : layers) {
        if (layer.args().size() > 2) {
          values.computeIfPresent(
              layer.arg(0), (node, flat) -> flat.reshape(layer.arg(2).size(), -1));
        }
      }
      for (Node knob : knobs) {
        values.put(knob, tensors.of(batch.knob(knob), 1, knob.size()));
      }
      return values;
    }

    private Map<Node, NDArray> leaves(
        Map<Node, NDArray> shared, Map<Node, NDList> noise, int index) {
      IdentityHashMap<Node, NDArray> values = new IdentityHashMap<>(128);
      shared.forEach(values::put);
      noise.forEach((leaf, draws) -> values.put(leaf, draws.get(index)));
      for (int i = 0; i < variables.size(); i++) {
        values.put(scan.forward().get(i).variable(), variables.get(i));
      }
      return values;
    }

    private Map<Node, NDList> draw(Section section, int from, int count) {
      Map<Node, NDList> draws = new HashMap<>();
      section
          .noise()
          .forEach(
              (leaf, source) -> {
                double[] values = new double[Math.multiplyExact(count, paths * leaf.size())];
                int at = 0;
                for (int period = from; period < from + count; period++) {
                  source.startPeriod(period);
                  for (long key : keys) {
                    System.arraycopy(source.draw(key), 0, values, at, leaf.size());
                    at += leaf.size();
                  }
                }
                draws.put(
                    leaf,
                    JniUtils.split(
                        (PtNDArray) tensors.of(values, (long) count * paths, leaf.size()),
                        paths,
                        0));
              });
      return draws;
    }

    /** Copies tensors to consecutive rows of one of the batch's arrays. */
    private void store(List<NDArray> arrays, double[] target) {
      int row = 0;
      for (NDArray array : arrays) {
        double[] values = tensors.read(array);
        int size = values.length / paths;
        for (int i = 0; i < values.length; i++) {
          target[(row + i % size) * batch.paths + first + i / size] = values[i];
        }
        row += size;
      }
    }
  }
}
