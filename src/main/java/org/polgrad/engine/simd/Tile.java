package org.polgrad.engine.simd;

import java.util.Arrays;
import org.polgrad.core.graph.Arithmetic;
import org.polgrad.core.graph.Derivatives;
import org.polgrad.core.graph.Op;
import org.polgrad.engine.Batch;
import org.polgrad.engine.NoiseSource;

/** One thread's memory for a program, and the loop that takes a tile of paths through a window. */
final class Tile {
  /** Weight gradients are added for this many periods at once, so their sums stay in registers. */
  private static final int RING_PERIODS = 8;

  private final TileProgram program;
  private final SimdWorkspace workspace;
  private final Lanes lanes;
  private final Cursor cursor = new Cursor();
  private final Kernels kernels;
  private final Kernels.Step[] start;
  private final Kernels.Step[] step;
  private final Kernels.Step[] end;
  private final Kernels.Step[] back;
  private final Lanes.OuterSum[] outerSums;
  private final int[] steps = new int[Slot.REGIONS];
  private int frames;
  private int ring;
  private int width;

  Tile(TileProgram program, SimdWorkspace workspace, Lanes lanes) {
    this.program = program;
    this.workspace = workspace;
    this.lanes = lanes;
    this.kernels = new Kernels(lanes, cursor, workspace, program.shared());
    this.start = kernels.bind(program.start.code());
    this.step = kernels.bind(program.step.code());
    this.end = kernels.bind(program.end.code());
    this.back = kernels.bind(program.back.code());
    this.outerSums = new Lanes.OuterSum[program.terms.length];
    for (int i = 0; i < outerSums.length; i++) {
      TileProgram.Term term = program.terms[i];
      if (term.form() == Derivatives.Form.OUTER) {
        outerSums[i] =
            lanes.outerSum(
                term.adjoint().size() / term.items(), term.operand().size() / term.items());
      }
    }
  }

  /** The cells of memory that one tile needs. */
  static long cells(TileProgram program, int periods, int width) {
    long frames = program.differentiates ? periods + 2L : 2;
    return width
        * (program.rows(Slot.FIXED)
            + (long) RING_PERIODS * spaced(program.rows(Slot.RING))
            + frames * spaced(program.rows(Slot.FRAME)));
  }

  /** An odd number of rows keeps the periods' copies out of each other's cache sets. */
  private static int spaced(int rows) {
    return rows | 1;
  }

  /** Lays out the memory and loads the current weights and knobs. */
  void prepare(Batch batch, int tileWidth) {
    width = tileWidth;
    cursor.width = tileWidth;
    steps[Slot.FRAME] = spaced(program.rows(Slot.FRAME)) * width;
    steps[Slot.RING] = spaced(program.rows(Slot.RING)) * width;
    cursor.bases[Slot.FIXED] =
        lanes.reserve(Math.toIntExact(cells(program, batch.periods, width)), width);
    ring = cursor.bases[Slot.FIXED] + program.rows(Slot.FIXED) * width;
    frames = ring + RING_PERIODS * steps[Slot.RING];
    kernels.load(batch);
    for (TileProgram.Term term : program.terms) {
      lanes.fill(cursor.address(term.sum()), term.sum().size() * width, 0);
    }
  }

  /** Runs the paths from the given one on. Spare lanes repeat the last path with no weight. */
  void run(Batch batch, int first, double[] gradient) {
    int count = Math.min(width, batch.paths - first);
    cursor.paths = count;
    enter(NoiseSource.BEFORE_START);
    for (int lane = 0; lane < width; lane++) {
      int path = first + Math.min(lane, count - 1);
      cursor.keys[lane] = batch.pathKey(path);
      lanes.set(cursor.address(program.seed) + lane, lane < count ? 1 : 0);
      for (int row = 0; row < program.carriedRows; row++) {
        lanes.set(
            cursor.bases[Slot.FRAME] + row * width + lane, batch.carried[row * batch.paths + path]);
      }
    }
    for (int row = 0; row < program.tally.size(); row++) {
      Arrays.fill(batch.tallies, row * batch.paths + first, row * batch.paths + first + count, 0);
    }
    execute(start);
    pass(program.start, frame(0));
    int periods = forward(batch, first, count);
    if (program.differentiates) {
      backward(periods, Math.min(periods, batch.learning), gradient);
      // The loss's backward variables open each copy of the ring.
      for (int row = 0; row < batch.backward.length / batch.paths; row++) {
        read(ringCopy(-1) + row * width, batch.backward, row * batch.paths + first, count);
      }
    }
  }

  private int forward(Batch batch, int first, int count) {
    int period = 0;
    for (enter(0); period < batch.periods && isRunning(); enter(++period)) {
      execute(step);
      addTally(program.tally, batch, first, count);
      record(batch, period, first, count, true);
      pass(program.step, frame(period + 1));
    }
    for (int idle = period; idle < batch.periods && batch.trace() != null; idle++) {
      record(batch, idle, first, count, false);
    }
    int carried = frame(program.differentiates ? Math.min(period, batch.learning) : period);
    for (int row = 0; row < program.carriedRows; row++) {
      read(carried + row * width, batch.carried, row * batch.paths + first, count);
    }
    execute(end);
    addTally(program.finalTally, batch, first, count);
    return period;
  }

  private void backward(int periods, int learning, double[] gradient) {
    pass(program.end, ringCopy(periods - 1));
    for (int period = periods - 1; period >= 0; period--) {
      enter(period);
      execute(back);
      if (period < learning) {
        addTerms(
            period % RING_PERIODS == 0 ? Math.min(RING_PERIODS, learning - period) : 0, gradient);
      }
      pass(program.back, ringCopy(period - 1));
    }
  }

  private void addTerms(int ringedPeriods, double[] gradient) {
    for (int i = 0; i < outerSums.length; i++) {
      TileProgram.Term term = program.terms[i];
      int adjoint = cursor.address(term.adjoint());
      int operand = cursor.address(term.operand());
      int cells = term.adjoint().size() * width;
      if (term.form() == Derivatives.Form.PLAIN) {
        int sum = cursor.address(term.sum());
        lanes.map(Op.ADD, cursor.operands.of(sum, cells, sum, adjoint));
      } else if (term.form() == Derivatives.Form.INDEXED) {
        int from = workspace.offset(term.parameter());
        for (int cell = 0; cell < cells; cell++) {
          gradient[from + Arithmetic.index(lanes.get(operand + cell), term.parameter().size())] +=
              lanes.get(adjoint + cell);
        }
      } else if (ringedPeriods > 0) {
        for (int item = 0; item < term.items(); item++) {
          outerSums[i].add(
              adjoint + item * (cells / term.items()),
              steps[term.adjoint().region()],
              operand + item * (term.operand().size() / term.items()) * width,
              steps[term.operand().region()],
              ringedPeriods);
        }
      }
    }
  }

  /** Moves the sums of the tiles run so far into a gradient. */
  void drain(double[] gradient) {
    for (int i = 0; i < outerSums.length; i++) {
      TileProgram.Term term = program.terms[i];
      int from = workspace.offset(term.parameter());
      if (term.form() == Derivatives.Form.OUTER) {
        outerSums[i].drain(gradient, from);
      }
      int sum = cursor.address(term.sum());
      for (int row = 0; row < term.sum().size(); row++) {
        gradient[from + row] += total(sum + row * width);
      }
      lanes.fill(sum, term.sum().size() * width, 0);
    }
  }

  private double total(int address) {
    double even = 0;
    double odd = 0;
    for (int lane = 0; lane < width; lane += 2) {
      even += lanes.get(address + lane);
      odd += lanes.get(address + lane + 1);
    }
    return even + odd;
  }

  private void addTally(Slot tally, Batch batch, int first, int count) {
    for (int row = 0; row < tally.size(); row++) {
      int from = cursor.address(tally) + row * width;
      int to = row * batch.paths + first;
      for (int lane = 0; lane < count; lane++) {
        batch.tallies[to + lane] += lanes.get(from + lane);
      }
    }
  }

  private void record(Batch batch, int period, int first, int count, boolean active) {
    double[] trace = batch.trace();
    for (int row = 0; trace != null && row < program.tally.size(); row++) {
      int to = period * batch.tallies.length + row * batch.paths + first;
      if (active) {
        read(cursor.address(program.tally) + row * width, trace, to, count);
      } else {
        Arrays.fill(trace, to, to + count, 0);
      }
    }
  }

  private void read(int address, double[] target, int to, int count) {
    for (int lane = 0; lane < count; lane++) {
      target[to + lane] = lanes.get(address + lane);
    }
  }

  private boolean isRunning() {
    Slot running = program.running;
    if (running == null) {
      return true;
    }
    for (int lane = 0; lane < width; lane++) {
      if (lanes.get(cursor.address(running) + lane) != 0) {
        return true;
      }
    }
    return false;
  }

  private void execute(Kernels.Step[] code) {
    for (Kernels.Step each : code) {
      Runnable special = each.special();
      if (special != null) {
        special.run();
      } else {
        lanes.map(each.op(), cursor.operands(each.out(), each.a(), each.b(), each.c()));
      }
    }
  }

  private void pass(TileProgram.Section section, int base) {
    for (int i = 0; i < section.results().length; i++) {
      Slot target = section.targets()[i];
      lanes.copy(
          cursor.address(section.results()[i]), base + target.row() * width, target.size() * width);
    }
  }

  private void enter(int period) {
    cursor.period = period;
    cursor.bases[Slot.FRAME] = frame(period);
    cursor.bases[Slot.RING] = ringCopy(period);
  }

  /** With no backward pass, two frames take turns. */
  private int frame(int period) {
    return frames + (program.differentiates ? period + 1 : period & 1) * steps[Slot.FRAME];
  }

  private int ringCopy(int period) {
    return ring + (period & (RING_PERIODS - 1)) * steps[Slot.RING];
  }
}
