package org.polgrad.engine.djl;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.isShared;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDArrays;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.types.DataType;
import ai.djl.pytorch.engine.PtNDArray;
import ai.djl.pytorch.jni.JniUtils;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Derivatives;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Rewriter;
import org.polgrad.engine.Adjoint;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Carry;
import org.polgrad.engine.NoiseSource;
import org.polgrad.engine.Scan;
import org.polgrad.engine.Workspace;

/**
 * Runs a scan as tensors, with the backward pass that the fused engine takes too. One transfer
 * brings the noise, and nothing is read back until the end.
 */
final class DjlRollout implements Workspace.Rollout {
  /**
   * The stacked rows of a span: on a CPU few enough for its cache, and on a GPU enough to fill it.
   */
  private static final int CPU_ROWS = 2048;

  private static final int GPU_ROWS = 1 << 20;

  /** Fewer rows are taken where their values would need more bytes than this. */
  private static final double CPU_BYTES = 1 << 23;

  private static final double GPU_BYTES = 1 << 30;

  /**
   * A core takes a block of paths of its own, since libtorch's threads share small tensors poorly.
   */
  private static final int LEAST_BLOCK = 128;

  private static final int MOST_BLOCK = 4096;

  /** With no gradient, a GPU takes at most so many paths at once. */
  private static final int GPU_BLOCK = 1 << 16;

  private final DjlWorkspace workspace;
  private final Tensors tensors;
  private final Scan scan;
  private final List<Derivatives.Term> terms;
  private final List<Node> knobs;
  private final Map<Node, Integer> matrices;
  private final TensorProgram sharedProgram;
  private final Section start;
  private final Section end;
  private final List<Node> noise;
  private final List<Stages.Recurrence> forward = new ArrayList<>();
  private final Stages.Stacked tally;
  private final Stages.Recurrence backward;
  private final Stages.Stacked factors;
  private final double rowBytes;
  private final double scratchBytes;

  /** What runs once, before the first period or after the last, and the noise that it draws. */
  private record Section(TensorProgram program, List<Node> roots, List<Node> noise) {}

  DjlRollout(DjlWorkspace workspace, Scan stated) {
    this.workspace = workspace;
    this.tensors = workspace.tensors;
    Adjoint adjoint = Adjoint.of(stated);
    Rewriter fewer =
        FewerOperations.of(
            stated.roots(), adjoint.carries().stream().map(Carry::variable).toList());
    fewer.replace(adjoint.seed(), Nodes.ONE);
    scan = stated.map(fewer);
    Adjoint reverse = adjoint.map(fewer);
    List<Carry> back = reverse.carries();
    terms = reverse.terms();
    List<Node> roots =
        Stream.of(scan.stepRoots(), back.stream().map(Carry::next).toList(), reverse.factors())
            .flatMap(List::stream)
            .toList();
    start = section(scan.forward().stream().map(Carry::start).toList());
    end =
        section(
            Stream.concat(Stream.of(scan.finalTally()), back.stream().map(Carry::start)).toList());
    List<Node> all = Stream.of(roots, start.roots(), end.roots()).flatMap(List::stream).toList();
    rowBytes =
        tensors.type().getNumOfBytes()
            * Graphs.order(scan.stepRoots()).stream()
                .filter(node -> !isShared(node))
                .mapToDouble(Node::size)
                .sum();
    scratchBytes = TensorQuantiles.scratchBytes(all);
    knobs = Graphs.find(Op.KNOB, all);
    matrices = TensorProgram.matrices(all);
    noise = Graphs.find(Op.NOISE, roots);
    Stages stages = new Stages(tensors, roots);
    Set<Node> steered = steered(scan);
    for (boolean late : new boolean[] {false, true}) {
      forward.add(
          stages
          .new Recurrence(
              scan.forward().stream()
                  .filter(carry -> steered.contains(carry.variable()) == late)
                  .toList()));
    }
    tally = stages.new Stacked(List.of(scan.tally()));
    backward = stages.new Recurrence(back);
    factors = stages.new Stacked(reverse.factors());
    stages.finish();
    sharedProgram = new TensorProgram(tensors, stages.shared(roots), node -> false);
  }

  private Section section(List<Node> roots) {
    return new Section(
        new TensorProgram(tensors, roots, node -> false), roots, Graphs.find(Op.NOISE, roots));
  }

  /** The variables that the policy moves. The others, such as the time, can run ahead of them. */
  private static Set<Node> steered(Scan scan) {
    Set<Node> steered = new HashSet<>();
    for (int before = -1; before < steered.size(); ) {
      before = steered.size();
      Set<Node> moved =
          Graphs.downstream(
              scan.stepRoots(),
              node -> steered.contains(node) || node.op() == Op.PARAM || node.op() == Op.DENSE);
      scan.forward().stream()
          .filter(carry -> moved.contains(carry.next()))
          .forEach(carry -> steered.add(carry.variable()));
    }
    return steered;
  }

  @Override
  public void run(Batch batch) {
    int size = blockSize(batch.paths);
    @Nullable NDArray[] gradients = new NDArray[(batch.paths + size - 1) / size];
    IntConsumer block =
        number ->
            Tensors.scoped(
                false,
                () -> {
                  try (Pass pass =
                      new Pass(batch, number * size, Math.min(size, batch.paths - number * size))) {
                    NDArray gradient = pass.run();
                    if (gradient != null && gradients.length == 1) {
                      workspace.keepGradient(gradient, pass.transfers);
                    } else if (gradient != null) {
                      gradients[number] = Tensors.keep(gradient);
                    }
                    pass.transfers.download();
                  }
                });
    if (tensors.onGpu()
        || gradients.length == 1
        || !Graphs.find(Op.TENSOR, scan.roots()).isEmpty()) {
      IntStream.range(0, gradients.length).forEach(block);
    } else {
      workspace.inParallel(gradients.length, block);
    }
    if (gradients[0] != null) {
      Tensors.scoped(
          false,
          () ->
              workspace.keepGradient(
                  NDArrays.stack(new NDList(gradients)).sum(new int[] {0}), null));
      Stream.of(gradients).forEach(NDArray::close);
    }
  }

  private int blockSize(int paths) {
    if (tensors.onGpu()) {
      return scan.loss() == null ? Math.min(GPU_BLOCK, spanRows()) : paths;
    }
    return Math.max(
        LEAST_BLOCK, Math.min(MOST_BLOCK, (paths + workspace.threads - 1) / workspace.threads));
  }

  /**
   * With a gradient, about half of the values of every period live until the backward pass is done.
   */
  @Override
  public double memoryShare(int paths, int periods) {
    int threads = tensors.onGpu() ? 1 : workspace.threads;
    double busy = Math.min(paths, (double) blockSize(paths) * threads);
    double rows =
        scan.loss() == null ? Math.max(busy, Math.min(spanRows(), busy * periods)) : busy * periods;
    return workspace.shareOfMemory(rowBytes * rows + scratchBytes * threads);
  }

  private int spanRows() {
    return spanRows(tensors.onGpu(), rowBytes);
  }

  static int spanRows(boolean onGpu, double rowBytes) {
    return (int)
        Math.max(
            1,
            onGpu
                ? Math.min(GPU_ROWS, GPU_BYTES / rowBytes)
                : Math.min(CPU_ROWS, CPU_BYTES / rowBytes));
  }

  /** One trip of some of a batch's paths through the periods. */
  private final class Pass implements AutoCloseable {
    private final Batch batch;
    private final int paths;
    private final Transfers transfers;
    private final Map<Node, NDArray> shared = workspace.split(workspace.weightTensor());
    private final Map<Node, NDArray> variables = new HashMap<>();
    private final Map<Node, NDArray> endNoise = new HashMap<>();
    private final Map<Node, NDArray> draws = new HashMap<>();
    private final Deque<Span> spans = new ArrayDeque<>();
    private final List<NDArray> trace = new ArrayList<>();
    private final boolean differentiates = scan.loss() != null;
    private final NDArray total;

    Pass(Batch batch, int first, int paths) {
      this.batch = batch;
      this.paths = paths;
      transfers = new Transfers(tensors, batch, first, paths);
      transfers.sendStart(scan, knobs, shared, variables);
      transfers.sendNoise(start.noise(), NoiseSource.BEFORE_START, 1, variables::put);
      transfers.sendNoise(end.noise(), batch.periods, 1, endNoise::put);
      if (differentiates) {
        transfers.sendNoise(noise, 0, batch.periods, draws::put);
      }
      transfers.upload();
      TensorProgram.shapeMatrices(matrices, shared);
      sharedProgram.run(shared, 1);
      total = tensors.zeros(DataType.FLOAT64, paths, scan.tally().size());
      List<NDArray> starts = once(start);
      variables.clear();
      IntStream.range(0, starts.size())
          .forEach(i -> variables.put(scan.forward().get(i).variable(), starts.get(i)));
    }

    /** Each result is a handle of its own, which a span may take and close. */
    private List<NDArray> once(Section section) {
      Map<Node, NDArray> values = new HashMap<>(shared);
      values.putAll(variables);
      List<NDArray> results = section.program().run(values, paths);
      return IntStream.range(0, results.size())
          .mapToObj(i -> results.get(i).broadcast(paths, section.roots().get(i).size()))
          .toList();
    }

    /**
     * Returns the block's part of the gradient, if there is one. The results are then ready to be
     * fetched.
     */
    @Nullable NDArray run() {
      int learning = differentiates ? Math.min(batch.learning, batch.periods) : batch.periods;
      advance(0, learning);
      transfers.fetch(
          scan.forward().stream()
              .map(carry -> requireNonNull(variables.get(carry.variable())))
              .toList(),
          batch.carried);
      advance(learning, batch.periods);
      variables.putAll(endNoise);
      List<NDArray> last = once(end);
      transfers.fetch(List.of(total.add(last.get(0))), batch.tallies);
      double[] traced = batch.trace();
      if (traced != null && !differentiates) {
        transfers.fetch(trace, traced);
      }
      return differentiates ? differentiate(last.subList(1, last.size()), learning) : null;
    }

    private void advance(int from, int to) {
      int length = Math.max(1, spanRows() / paths);
      for (int first = from; first < to; first += length) {
        Span span = new Span(first, Math.min(length, to - first), paths);
        spans.push(span);
        Tensors.scoped(() -> bringNoise(span));
        for (Stages.Recurrence each : forward) {
          List<NDArray> after =
              each.run(
                  span,
                  shared,
                  each.variables.stream()
                      .map(variable -> requireNonNull(variables.get(variable)))
                      .toList(),
                  false);
          IntStream.range(0, after.size())
              .forEach(i -> variables.put(each.variables.get(i), after.get(i)));
        }
        Tensors.scoped(() -> addTally(span));
        // The next span closes what it is handed, so it gets handles of its own.
        variables.replaceAll((variable, value) -> value.stopGradient());
        if (!differentiates) {
          spans.pop().close();
        }
      }
    }

    private void bringNoise(Span span) {
      if (differentiates) {
        long from = (long) span.first * paths;
        long to = from + (long) span.periods * paths;
        draws.forEach(
            (leaf, all) -> span.put(leaf, JniUtils.slice((PtNDArray) all, 0, from, to, 1)));
      } else {
        transfers.sendNoise(noise, span.first, span.periods, span::put);
        transfers.upload();
      }
    }

    private void addTally(Span span) {
      NDArray each =
          tally.run(span, shared).get(0).reshape(span.periods, paths, scan.tally().size());
      total.addi(each.toType(DataType.FLOAT64, false).sum(new int[] {0}));
      if (batch.trace() != null && !differentiates) {
        trace.add(Tensors.keep(each.transpose(1, 0, 2).reshape(paths, -1)));
      }
    }

    private NDArray differentiate(List<NDArray> seeds, int learning) {
      NDArray gradient = workspace.weightTensor().zerosLike();
      Map<Node, NDArray> parts = workspace.split(gradient);
      List<NDArray> adjoints = seeds;
      while (!spans.isEmpty()) {
        Span span = spans.element();
        adjoints =
            backward.run(span, shared, adjoints, true).stream().map(NDArray::stopGradient).toList();
        if (span.first < learning) {
          Tensors.scoped(() -> addTerms(factors.run(span, shared), parts));
        }
        spans.pop().close();
      }
      transfers.fetch(
          adjoints.subList(0, requireNonNull(scan.loss()).backward().size()), batch.backward);
      return gradient.divi(tensors.filled(batch.paths));
    }

    /** A layer's gradient is one product over all the paths and periods of a span. */
    private void addTerms(List<NDArray> values, Map<Node, NDArray> parts) {
      for (int i = 0; i < terms.size(); i++) {
        Derivatives.Term term = terms.get(i);
        NDArray adjoint = values.get(2 * i);
        NDArray sum =
            term.form() == Derivatives.Form.PLAIN
                ? adjoint.sum(new int[] {0})
                : outerSum(term, adjoint, values.get(2 * i + 1));
        requireNonNull(parts.get(term.parameter())).addi(sum.reshape(1, -1));
      }
    }

    private static NDArray outerSum(Derivatives.Term term, NDArray adjoint, NDArray operand) {
      int items = term.items();
      NDArray left = items == 1 ? adjoint : adjoint.reshape(-1, term.adjoint().size() / items);
      NDArray right = items == 1 ? operand : operand.reshape(-1, term.operand().size() / items);
      return Products.of(left.transpose(), right);
    }

    @Override
    public void close() {
      spans.forEach(Span::close);
      trace.forEach(NDArray::close);
    }
  }
}
