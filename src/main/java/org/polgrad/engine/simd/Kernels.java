package org.polgrad.engine.simd;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Arithmetic;
import org.polgrad.core.graph.External;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.engine.Batch;
import org.polgrad.engine.NoiseSource;

/** Binds instructions to one tile's lanes. No kernel knows a problem. */
final class Kernels {
  /**
   * A bound instruction. An elementwise one has no code of its own, which saves an indirect call.
   */
  record Step(Op op, Slot out, Slot a, Slot b, Slot c, @Nullable Runnable special) {}

  private final Lanes lanes;
  private final Cursor cursor;
  private final SimdWorkspace workspace;
  private final List<Consumer<Batch>> loaders = new ArrayList<>();

  Kernels(Lanes lanes, Cursor cursor, SimdWorkspace workspace, Map<Node, Slot> shared) {
    this.lanes = lanes;
    this.cursor = cursor;
    this.workspace = workspace;
    shared.forEach(
        (leaf, slot) ->
            loaders.add(
                batch -> {
                  double[] values = leaf.op() == Op.KNOB ? batch.knob(leaf) : workspace.table(leaf);
                  int from = workspace.offset(leaf);
                  for (int row = 0; row < slot.size(); row++) {
                    lanes.fill(
                        cursor.address(slot) + row * cursor.width,
                        cursor.width,
                        values[from + row]);
                  }
                }));
  }

  /** Copies in the constants, the knobs and the current weights. */
  void load(Batch batch) {
    for (int i = 0; i < loaders.size(); i++) {
      loaders.get(i).accept(batch);
    }
  }

  Step[] bind(Instruction[] code) {
    return Arrays.stream(code)
        .map(
            each -> {
              Slot[] args = each.args().length == 0 ? new Slot[] {each.out()} : each.args();
              Op op = each.node().op();
              return new Step(
                  op,
                  each.out(),
                  args[0],
                  args[Math.min(1, args.length - 1)],
                  args[args.length - 1],
                  op.isElementwise() ? null : special(each));
            })
        .toArray(Step[]::new);
  }

  private Runnable special(Instruction instruction) {
    Node node = instruction.node();
    Slot out = instruction.out();
    Slot[] args = instruction.args();
    return switch (node.op()) {
      case NOISE -> draw(new NoiseSource(node), out);
      case PICK -> pickRows(node.indices(), args[0], out);
      case CONCAT -> () -> join(args, out);
      case SUM -> () -> addBlocks(args[0], out);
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

  private Runnable draw(NoiseSource source, Slot out) {
    if (source.isVaried()) {
      return drawAcross(source, out);
    }
    return () -> {
      int to = cursor.address(out);
      int width = cursor.width;
      source.startPeriod(cursor.period);
      for (int lane = 0; lane < width; lane++) {
        double[] values = source.draw(cursor.keys[lane]);
        for (int row = 0; row < values.length; row++) {
          lanes.set(to + row * width + lane, values[row]);
        }
      }
    };
  }

  /** A lane that holds no path of its own repeats the last one. */
  private Runnable drawAcross(NoiseSource source, Slot out) {
    long[] positions = new long[Cursor.WIDEST];
    double[] values = new double[Cursor.WIDEST];
    return () -> {
      int to = cursor.address(out);
      int width = cursor.width;
      source.startPeriod(cursor.period);
      source.begin(cursor.keys, positions, cursor.paths);
      for (int row = 0; row < out.size(); row++) {
        source.drawAcross(row, positions, values, cursor.paths);
        for (int lane = 0; lane < width; lane++) {
          lanes.set(to + row * width + lane, values[Math.min(lane, cursor.paths - 1)]);
        }
      }
    };
  }

  /**
   * The parts of the argument that all paths share, such as a solver's matrix, are read once for a
   * tile.
   */
  private Runnable call(Node node, Slot in, Slot out) {
    External function = node.external().copy();
    int[] allRows = IntStream.range(0, in.size()).toArray();
    List<Node> parts = node.arg(0).op() == Op.CONCAT ? node.arg(0).args() : node.args();
    int[] shared =
        parts.stream()
            .flatMapToInt(
                part -> IntStream.range(0, part.size()).map(i -> part.isConstant() ? 1 : 0))
            .toArray();
    int[] ownRows = Arrays.stream(allRows).filter(row -> shared[row] == 0).toArray();
    double[] argument = new double[in.size()];
    double[] result = new double[out.size()];
    return () -> {
      function.forget();
      int width = cursor.width;
      int from = cursor.address(in);
      int to = cursor.address(out);
      for (int lane = 0; lane < width; lane++) {
        // A spare lane repeats the last path, whose result is still at hand.
        if (lane < cursor.paths) {
          for (int row : lane == 0 ? allRows : ownRows) {
            argument[row] = lanes.get(from + row * width + lane);
          }
          function.apply(argument, result);
        }
        for (int row = 0; row < result.length; row++) {
          lanes.set(to + row * width + lane, result[row]);
        }
      }
    };
  }

  private Runnable layer(Instruction instruction) {
    Node node = instruction.node();
    Slot in = instruction.args()[1];
    Slot out = instruction.out();
    boolean transposed = node.op() == Op.DENSE_BACK;
    int items = node.items();
    int rows = out.size() / items;
    int columns = in.size() / items;
    Lanes.Layer layer = lanes.layer(rows, columns);
    loaders.add(
        batch -> {
          layer.load(
              workspace.table(node.arg(0)),
              workspace.offset(node.arg(0)),
              transposed ? 1 : columns,
              transposed ? rows : 1);
          if (node.args().size() > 2) {
            layer.loadBias(workspace.table(node.arg(2)), workspace.offset(node.arg(2)));
          }
        });
    return () -> {
      for (int item = 0; item < items; item++) {
        layer.apply(
            cursor.address(in) + item * columns * cursor.width,
            cursor.address(out) + item * rows * cursor.width,
            instruction.rectified());
      }
    };
  }

  /** Copies each run of consecutive rows at once. */
  private Runnable pickRows(int[] indices, Slot source, Slot out) {
    int[] starts =
        IntStream.rangeClosed(0, indices.length)
            .filter(i -> i == 0 || i == indices.length || indices[i] != indices[i - 1] + 1)
            .toArray();
    return () -> {
      int width = cursor.width;
      int from = cursor.address(source);
      int to = cursor.address(out);
      for (int i = 1; i < starts.length; i++) {
        lanes.copy(
            from + indices[starts[i - 1]] * width,
            to + starts[i - 1] * width,
            (starts[i] - starts[i - 1]) * width);
      }
    };
  }

  private void join(Slot[] parts, Slot out) {
    int to = cursor.address(out);
    for (Slot part : parts) {
      lanes.copy(cursor.address(part), to, part.size() * cursor.width);
      to += part.size() * cursor.width;
    }
  }

  private void addBlocks(Slot blocks, Slot out) {
    int cells = out.size() * cursor.width;
    int from = cursor.address(blocks);
    int to = cursor.address(out);
    for (int at = cells; at < blocks.size() * cursor.width; at += cells) {
      lanes.map(Op.ADD, cursor.operands.of(to, cells, at == cells ? from : to, from + at));
    }
  }

  private void lookUp(Node table, Slot indices, Slot out) {
    double[] values = workspace.table(table);
    int first = workspace.offset(table);
    int from = cursor.address(indices);
    int to = cursor.address(out);
    for (int cell = 0; cell < out.size() * cursor.width; cell++) {
      lanes.set(to + cell, values[first + Arithmetic.index(lanes.get(from + cell), table.size())]);
    }
  }

  private void select(Slot source, Slot indices, Slot out) {
    int to = cursor.address(out);
    for (int cell = 0; cell < out.size() * cursor.width; cell++) {
      lanes.set(to + cell, lanes.get(indexed(source, indices, cell)));
    }
  }

  private void scatter(Slot values, Slot indices, Slot out) {
    lanes.fill(cursor.address(out), out.size() * cursor.width, 0);
    for (int cell = 0; cell < values.size() * cursor.width; cell++) {
      int to = indexed(out, indices, cell);
      lanes.set(to, lanes.get(to) + lanes.get(cursor.address(values) + cell));
    }
  }

  /** The cell of a vector that a cell of indices selects, in the same lane. */
  private int indexed(Slot vector, Slot indices, int cell) {
    int row = Arithmetic.index(lanes.get(cursor.address(indices) + cell), vector.size());
    return cursor.address(vector) + row * cursor.width + (cell & (cursor.width - 1));
  }
}
