package org.polgrad.engine.djl;

import static java.util.Objects.requireNonNull;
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
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Carry;
import org.polgrad.engine.NoiseSource;
import org.polgrad.engine.Scan;
import org.polgrad.engine.Workspace;

/**
 * Differentiates a scan by libtorch's own autograd. It takes more operations than {@link
 * DjlRollout}, but can follow a user's code on DJL arrays, and look-ups in a table of weights.
 */
final class AutogradRollout implements Workspace.Rollout {
  /** What a tensor takes beside its numbers. */
  private static final int TENSOR_BYTES = 500;

  private final DjlWorkspace workspace;
  private final Tensors tensors;
  private final Scan scan;
  private final Scan.Loss loss;
  private final TensorProgram start;
  private final TensorProgram step;
  private final TensorProgram end;
  private final TensorProgram back;
  private final List<List<Node>> noise = new ArrayList<>();

  static boolean isNeeded(Scan scan) {
    return scan.loss() != null
        && Graphs.order(scan.roots()).stream()
            .anyMatch(
                node ->
                    node.op() == Op.TENSOR
                        || (node.op() == Op.GATHER && node.arg(0).op() == Op.PARAM));
  }

  AutogradRollout(DjlWorkspace workspace, Scan scan) {
    this.workspace = workspace;
    this.tensors = workspace.tensors;
    this.scan = scan;
    this.loss = requireNonNull(scan.loss());
    List<Node> starts = scan.forward().stream().map(Carry::start).toList();
    List<Node> endRoots =
        Stream.concat(
                Stream.of(scan.finalTally(), loss.last()),
                loss.backward().stream().map(Carry::start))
            .toList();
    List<Node> backRoots =
        Stream.concat(Stream.of(loss.each()), loss.backward().stream().map(Carry::next)).toList();
    start = new TensorProgram(tensors, starts, node -> false);
    step = new TensorProgram(tensors, scan.stepRoots(), node -> false);
    end = new TensorProgram(tensors, endRoots, node -> false);
    back =
        new TensorProgram(
            tensors, backRoots, new HashSet<>(Graphs.order(scan.stepRoots()))::contains);
    Stream.of(
            starts, Stream.concat(scan.stepRoots().stream(), backRoots.stream()).toList(), endRoots)
        .forEach(roots -> noise.add(Graphs.find(Op.NOISE, roots)));
  }

  @Override
  public void run(Batch batch) {
    run(batch, () -> {});
  }

  /** Every tensor of every period lives until the backward pass is done. */
  @Override
  public double memoryShare(int paths, int periods) {
    return workspace.shareOfMemory(
        periods
            * Graphs.order(scan.stepRoots()).stream()
                .filter(node -> !isShared(node) && node.op() != Op.LABEL)
                .mapToDouble(
                    node ->
                        TENSOR_BYTES
                            + (double) node.size() * tensors.type().getNumOfBytes() * paths)
                .sum());
  }

  /** Takes something to do between the forward and the backward pass, for tests. */
  void run(Batch batch, Runnable betweenPasses) {
    Tensors.scoped(true, () -> differentiate(batch, betweenPasses));
  }

  private void differentiate(Batch batch, Runnable betweenPasses) {
    int paths = batch.paths;
    Transfers transfers = new Transfers(tensors, batch, 0, paths);
    Map<Node, NDArray> frozen = workspace.split(workspace.weightTensor());
    Map<Node, NDArray> variables = new HashMap<>();
    Map<Node, NDArray> endNoise = new HashMap<>();
    Map<Node, NDList> draws = new HashMap<>();
    transfers.sendStart(scan, Graphs.find(Op.KNOB, scan.roots()), frozen, variables);
    transfers.sendNoise(noise.get(0), NoiseSource.BEFORE_START, 1, variables::put);
    transfers.sendNoise(
        noise.get(1),
        0,
        batch.periods,
        (leaf, all) -> draws.put(leaf, JniUtils.split((PtNDArray) all, paths, 0)));
    transfers.sendNoise(noise.get(2), batch.periods, 1, endNoise::put);
    transfers.upload();
    NDArray leaf = workspace.weightTensor().duplicate();
    leaf.setRequiresGradient(true);
    Map<Node, NDArray> learning = frame(frozen, workspace.split(leaf));
    List<NDArray> carried =
        set(scan.forward(), start.run(frame(frozen, variables), paths), paths, variables);
    List<Map<Node, NDArray>> frames = new ArrayList<>();
    NDList tallies = new NDList();
    for (int period = 0; period < batch.periods; period++) {
      Map<Node, NDArray> frame = frame(period < batch.learning ? learning : frozen, variables);
      for (Map.Entry<Node, NDList> each : draws.entrySet()) {
        frame.put(each.getKey(), each.getValue().get(period));
      }
      frames.add(frame);
      List<NDArray> results = step.run(frame, paths);
      tallies.add(TensorProgram.perPath(results.get(0), paths, scan.tally().size()));
      List<NDArray> next = set(scan.forward(), results, paths, variables);
      carried = period < batch.learning ? next : carried;
    }
    variables.putAll(endNoise);
    List<NDArray> results = end.run(frame(frozen, variables), paths);
    tallies.add(TensorProgram.perPath(results.get(0), paths, scan.tally().size()));
    NDList losses = new NDList(TensorProgram.perPath(results.get(1), paths, 1));
    for (int period = batch.periods - 1; period >= 0; period--) {
      set(
          loss.backward(),
          results.stream().map(NDArray::stopGradient).toList(),
          paths,
          frames.get(period));
      results = back.run(frames.get(period), paths);
      losses.add(TensorProgram.perPath(results.get(0), paths, 1));
    }
    // The zero term gives a loss that reads no parameter a gradient too.
    NDArray total = NDArrays.concat(losses, 1).sum().add(leaf.mul(leaf.zerosLike()).sum());
    betweenPasses.run();
    JniUtils.backward((PtNDArray) total, (PtNDArray) total.stopGradient().onesLike(), false, false);
    transfers.fetch(carried, batch.carried);
    transfers.fetch(set(loss.backward(), results, paths, variables), batch.backward);
    transfers.fetch(
        List.of(
            NDArrays.stack(tallies)
                .stopGradient()
                .toType(DataType.FLOAT64, false)
                .sum(new int[] {0})),
        batch.tallies);
    workspace.keepGradient(leaf.getGradient().div(tensors.filled(paths)), transfers);
    transfers.download();
  }

  private static Map<Node, NDArray> frame(Map<Node, NDArray> shared, Map<Node, NDArray> own) {
    Map<Node, NDArray> frame = new HashMap<>(shared);
    frame.putAll(own);
    return frame;
  }

  /** Gives the variables the last of a program's results, and returns those. */
  private static List<NDArray> set(
      List<Carry> carries, List<NDArray> results, int paths, Map<Node, NDArray> target) {
    List<NDArray> values = new ArrayList<>();
    for (Carry carry : carries) {
      values.add(
          TensorProgram.perPath(
              results.get(results.size() - carries.size() + values.size()),
              paths,
              carry.variable().size()));
      target.put(carry.variable(), values.get(values.size() - 1));
    }
    return values;
  }
}
