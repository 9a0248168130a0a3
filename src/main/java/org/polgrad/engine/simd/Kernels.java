package org.polgrad.engine.simd;

import static org.polgrad.engine.simd.Lanes.WIDTH;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.polgrad.core.graph.Arithmetic;
import org.polgrad.core.graph.External;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.engine.Batch;
import org.polgrad.engine.NoiseSource;

/** Binds instructions to one tile's lanes. No kernel knows a problem. */
final class Kernels {
  /** Of a matrix or its transpose with so many rows, those from the first to before the end. */
  private record Matrix(Node weights, Op op, int rows, int first, int end) {}

  private record Loaded(Lanes.Layer layer, double[] table, int[] positions) {}

  private final Lanes lanes;
  private final Cursor cursor;
  private final SimdWorkspace workspace;
  private final TileProgram program;
  private final Map<Matrix, Lanes.Layer> layers = new HashMap<>();
  private final List<Loaded> matrices = new ArrayList<>();
  private final List<Map.Entry<Node, int[]>> changing;

  Kernels(Lanes lanes, Cursor cursor, SimdWorkspace workspace, TileProgram program) {
    this.lanes = lanes;
    this.cursor = cursor;
    this.workspace = workspace;
    this.program = program;
    changing =
        program.shared().entrySet().stream().filter(each -> !each.getKey().isConstant()).toList();
  }

  /** Copies in what never changes. */
  void loadConstants() {
    program.numbers().forEach((number, place) -> lanes.fillRow(cursor.address(place), number));
    program.shared().entrySet().stream()
        .filter(each -> each.getKey().isConstant())
        .forEach(each -> fill(each.getValue(), each.getKey().values(), 0));
  }

  /** Copies in the knobs and the current weights. */
  void load(Batch batch) {
    for (int i = 0; i < changing.size(); i++) {
      Node leaf = changing.get(i).getKey();
      double[] values = leaf.op() == Op.KNOB ? batch.knob(leaf) : workspace.table(leaf);
      fill(changing.get(i).getValue(), values, workspace.offset(leaf));
    }
    for (int i = 0; i < matrices.size(); i++) {
      Loaded matrix = matrices.get(i);
      matrix.layer().load(matrix.table(), matrix.positions());
    }
  }

  private void fill(int[] places, double[] values, int from) {
    for (int row = 0; row < places.length; row++) {
      lanes.fillRow(cursor.address(places[row]), values[from + row]);
    }
  }

  /** Where each element of a constant or a parameter stands in its array. */
  int[] positions(Node leaf) {
    CommonInputs.Part part = program.parts.get(leaf);
    int first = workspace.offset(part == null ? leaf : part.whole());
    int[] positions = new int[leaf.size()];
    Arrays.setAll(positions, i -> first + (part == null ? i : part.entries()[i]));
    return positions;
  }

  Steps bind(Instruction[] code) {
    Steps steps = new Steps(lanes, cursor);
    for (Instruction each : code) {
      if (each.needed().isEmpty()) {
        continue;
      }
      if (each.node().op().isElementwise()) {
        UnaryOperator<int[]> needed =
            places -> Demand.only(each.needed(), places, each.out().length);
        steps.add(
            each.node().op(),
            needed.apply(each.out()),
            Arrays.stream(each.args()).map(needed).toArray(int[][]::new));
      } else {
        steps.add(special(each));
      }
    }
    return steps;
  }

  private Runnable special(Instruction instruction) {
    Node node = instruction.node();
    int[] out = instruction.out();
    int[][] args = instruction.args();
    return switch (node.op()) {
      case NOISE -> draw(new NoiseSource(node), out);
      case SUM -> addBlocks(args[0], out, instruction.needed().stream().toArray());
      case DENSE, DENSE_BACK -> layer(instruction);
      case GATHER ->
          Allocator.isTable(node, 0)
              ? () -> lookUp(node.arg(0), args[1], out)
              : () -> select(args[0], args[1], out);
      case CALL -> call(node, args[0], out);
      case SCATTER -> () -> scatter(args[0], args[1], out);
      default -> throw new IllegalArgumentException("the fused engine has no " + node.op());
    };
  }

  /** A lane that holds no path of its own repeats the last one. */
  private Runnable draw(NoiseSource source, int[] out) {
    long[] positions = new long[WIDTH];
    double[] values = new double[WIDTH];
    return () -> {
      int paths = cursor.paths;
      source.startPeriod(cursor.period);
      source.begin(cursor.keys, positions, paths);
      for (int row = 0; row < out.length; row++) {
        source.drawAcross(row, positions, values, paths);
        Arrays.fill(values, paths, WIDTH, values[paths - 1]);
        lanes.setRow(cursor.address(out[row]), values);
      }
    };
  }

  /**
   * The parts of the argument that all paths share, such as a solver's matrix, are read once for a
   * tile.
   */
  private Runnable call(Node node, int[] in, int[] out) {
    External function = node.external().copy();
    int[] allRows = IntStream.range(0, in.length).toArray();
    List<Node> parts = node.arg(0).op() == Op.CONCAT ? node.arg(0).args() : node.args();
    int[] shared =
        parts.stream()
            .flatMapToInt(
                part -> IntStream.range(0, part.size()).map(i -> part.isConstant() ? 1 : 0))
            .toArray();
    int[] ownRows = Arrays.stream(allRows).filter(row -> shared[row] == 0).toArray();
    int[] addresses = new int[in.length];
    double[] argument = new double[in.length];
    double[] result = new double[out.length];
    return () -> {
      function.forget();
      for (int row = 0; row < in.length; row++) {
        addresses[row] = cursor.address(in[row]);
      }
      int to = cursor.address(out[0]);
      for (int lane = 0; lane < WIDTH; lane++) {
        // A spare lane repeats the last path, whose result is still at hand.
        if (lane < cursor.paths) {
          for (int row : lane == 0 ? allRows : ownRows) {
            argument[row] = lanes.get(addresses[row] + lane);
          }
          function.apply(argument, result);
        }
        for (int row = 0; row < result.length; row++) {
          lanes.set(to + row * WIDTH + lane, result[row]);
        }
      }
    };
  }

  private Runnable layer(Instruction instruction) {
    Node node = instruction.node();
    int[] out = instruction.out();
    int[] in = instruction.args()[0];
    int[] addend = instruction.args()[1];
    int[] gate =
        instruction.rectified()
            ? out
            : instruction.args().length > 2 ? instruction.args()[2] : new int[0];
    int items = node.items();
    int rows = out.length / items;
    int columns = in.length / items;
    int addendStep = addend.length == out.length ? rows : 0;
    IntSummaryStatistics needed =
        instruction.needed().stream().map(i -> i % rows).summaryStatistics();
    int first = needed.getMin();
    Lanes.Layer layer =
        layers.computeIfAbsent(
            new Matrix(node.arg(0), node.op(), rows, first, needed.getMax() + 1), this::of);
    return () -> {
      for (int item = 0; item < items; item++) {
        layer.apply(
            cursor.address(in[item * columns]),
            cursor.address(addend[item * addendStep + first]),
            cursor.address(out[item * rows + first]),
            gate.length == 0 ? Lanes.NO_GATE : cursor.address(gate[item * rows + first]));
      }
    };
  }

  private Lanes.Layer of(Matrix matrix) {
    int rows = matrix.rows();
    int columns = matrix.weights().size() / rows;
    int[] stored = positions(matrix.weights());
    int[] positions =
        IntStream.range(matrix.first() * columns, matrix.end() * columns)
            .map(i -> stored[matrix.op() == Op.DENSE ? i : i % columns * rows + i / columns])
            .toArray();
    Lanes.Layer layer = lanes.layer(matrix.end() - matrix.first(), columns);
    matrices.add(new Loaded(layer, workspace.table(matrix.weights()), positions));
    return layer;
  }

  /** The zeros that pad the gradient of a pick are left out. */
  private Runnable addBlocks(int[] blocks, int[] out, int[] needed) {
    int[] places = new int[blocks.length];
    int[] starts = new int[out.length + 1];
    int count = 0;
    for (int row = 0; row < out.length; row++) {
      for (int at = row; at < blocks.length; at += out.length) {
        if (blocks[at] != program.zero) {
          places[count++] = blocks[at];
        }
      }
      if (count == starts[row]) {
        places[count++] = program.zero;
      }
      starts[row + 1] = count;
    }
    return () -> {
      for (int row : needed) {
        lanes.sum(cursor.address(out[row]), cursor, places, starts[row], starts[row + 1]);
      }
    };
  }

  private void lookUp(Node table, int[] indices, int[] out) {
    double[] values = workspace.table(table);
    int first = workspace.offset(table);
    for (int row = 0; row < out.length; row++) {
      int from = cursor.address(indices[row]);
      int to = cursor.address(out[row]);
      for (int lane = 0; lane < WIDTH; lane++) {
        lanes.set(
            to + lane, values[first + Arithmetic.index(lanes.get(from + lane), table.size())]);
      }
    }
  }

  private void select(int[] source, int[] indices, int[] out) {
    for (int row = 0; row < out.length; row++) {
      int from = cursor.address(indices[row]);
      int to = cursor.address(out[row]);
      for (int lane = 0; lane < WIDTH; lane++) {
        lanes.set(to + lane, lanes.get(indexed(source, from, lane)));
      }
    }
  }

  private void scatter(int[] values, int[] indices, int[] out) {
    for (int place : out) {
      lanes.fillRow(cursor.address(place), 0);
    }
    for (int row = 0; row < values.length; row++) {
      for (int lane = 0; lane < WIDTH; lane++) {
        int to = indexed(out, cursor.address(indices[row]), lane);
        lanes.set(to, lanes.get(to) + lanes.get(cursor.address(values[row]) + lane));
      }
    }
  }

  /** The cell of a vector that a row of indices selects in one lane. */
  private int indexed(int[] vector, int indices, int lane) {
    return cursor.address(vector[Arithmetic.index(lanes.get(indices + lane), vector.length)])
        + lane;
  }
}
