package org.polgrad.engine.simd;

import static org.polgrad.engine.simd.Lanes.WIDTH;

import java.util.Arrays;
import org.polgrad.core.graph.Op;
import org.polgrad.engine.Batch;
import org.polgrad.engine.NoiseSource;

/** One thread's memory for a program, and the loop that takes a tile of paths through a window. */
final class Tile {
  private static final int RING_PERIODS = GradientSums.AT_ONCE;

  /** A section's instructions, and the copy of its results into a neighbouring period. */
  private record Section(Steps code, Steps handOver) {}

  private final TileProgram program;
  private final Lanes lanes;
  private final Cursor cursor = new Cursor();
  private final Kernels kernels;
  private final Section start;
  private final Section step;
  private final Section end;
  private final Section back;
  private final GradientSums sums;
  private final int[] steps = new int[Slot.REGIONS];
  private final int frames;
  private final int ring;

  Tile(TileProgram program, SimdWorkspace workspace, Lanes lanes) {
    this.program = program;
    this.lanes = lanes;
    this.kernels = new Kernels(lanes, cursor, workspace, program);
    this.start = bind(program.start);
    this.step = bind(program.step);
    this.end = bind(program.end);
    this.back = bind(program.back);
    this.sums = new GradientSums(program.terms, lanes, cursor, kernels, steps);
    steps[Slot.FRAME] = spaced(program.rows(Slot.FRAME)) * WIDTH;
    steps[Slot.RING] = spaced(program.rows(Slot.RING)) * WIDTH;
    cursor.bases[Slot.FIXED] = lanes.reserve(program.rows(Slot.FIXED) * WIDTH);
    ring = cursor.bases[Slot.FIXED] + program.rows(Slot.FIXED) * WIDTH;
    frames = ring + RING_PERIODS * steps[Slot.RING];
    kernels.loadConstants();
  }

  private Section bind(TileProgram.Section section) {
    int[] targets = new Slot(Slot.NEXT, 0, section.results().length).places();
    return new Section(
        kernels.bind(section.code()),
        new Steps(lanes, cursor).add(Op.DETACH, targets, section.results()));
  }

  /** The cells of memory that one tile needs. */
  static long cells(TileProgram program, int periods) {
    long frames = program.differentiates ? periods + 2L : 2;
    return WIDTH
        * (program.rows(Slot.FIXED)
            + (long) RING_PERIODS * spaced(program.rows(Slot.RING))
            + frames * spaced(program.rows(Slot.FRAME)));
  }

  /** An odd number of rows keeps the periods' copies out of each other's cache sets. */
  private static int spaced(int rows) {
    return rows | 1;
  }

  /** Makes room for a batch's periods, and loads the current weights and knobs. */
  void prepare(Batch batch) {
    lanes.reserve(Math.toIntExact(cells(program, batch.periods)));
    kernels.load(batch);
  }

  /** Runs the paths from the given one on. Spare lanes repeat the last path with no weight. */
  void run(Batch batch, int first, double[] gradient) {
    int count = Math.min(WIDTH, batch.paths - first);
    cursor.paths = count;
    enter(NoiseSource.BEFORE_START);
    for (int lane = 0; lane < WIDTH; lane++) {
      int path = first + Math.min(lane, count - 1);
      cursor.keys[lane] = batch.pathKey(path);
      lanes.set(cursor.address(program.seed) + lane, lane < count ? 1 : 0);
      for (int row = 0; row < program.carriedRows; row++) {
        lanes.set(
            cursor.bases[Slot.FRAME] + row * WIDTH + lane, batch.carried[row * batch.paths + path]);
      }
    }
    for (int row = 0; row < program.tally.length; row++) {
      Arrays.fill(batch.tallies, row * batch.paths + first, row * batch.paths + first + count, 0);
    }
    start.code().run();
    handOver(start, frame(0));
    int periods = forward(batch, first, count);
    if (program.differentiates) {
      backward(periods, Math.min(periods, batch.learning), gradient);
      // The loss's backward variables open each copy of the ring.
      for (int row = 0; row < batch.backward.length / batch.paths; row++) {
        read(ringCopy(-1) + row * WIDTH, batch.backward, row * batch.paths + first, count);
      }
    }
  }

  private int forward(Batch batch, int first, int count) {
    int period = 0;
    for (enter(0); period < batch.periods && isRunning(); enter(++period)) {
      step.code().run();
      addTally(program.tally, batch, first, count);
      record(batch, period, first, count, true);
      handOver(step, frame(period + 1));
    }
    for (int idle = period; idle < batch.periods && batch.trace() != null; idle++) {
      record(batch, idle, first, count, false);
    }
    int carried = frame(program.differentiates ? Math.min(period, batch.learning) : period);
    for (int row = 0; row < program.carriedRows; row++) {
      read(carried + row * WIDTH, batch.carried, row * batch.paths + first, count);
    }
    end.code().run();
    addTally(program.finalTally, batch, first, count);
    return period;
  }

  private void backward(int periods, int learning, double[] gradient) {
    handOver(end, ringCopy(periods - 1));
    for (int period = periods - 1; period >= 0; period--) {
      enter(period);
      back.code().run();
      if (period < learning) {
        sums.add(
            period % RING_PERIODS == 0 ? Math.min(RING_PERIODS, learning - period) : 0, gradient);
      }
      handOver(back, ringCopy(period - 1));
    }
  }

  /** Moves the sums of the tiles run so far into a gradient. */
  void drain(double[] gradient) {
    sums.drain(gradient);
  }

  private void addTally(int[] tally, Batch batch, int first, int count) {
    for (int row = 0; row < tally.length; row++) {
      int from = cursor.address(tally[row]);
      int to = row * batch.paths + first;
      for (int lane = 0; lane < count; lane++) {
        batch.tallies[to + lane] += lanes.get(from + lane);
      }
    }
  }

  private void record(Batch batch, int period, int first, int count, boolean active) {
    double[] trace = batch.trace();
    for (int row = 0; trace != null && row < program.tally.length; row++) {
      int to = period * batch.tallies.length + row * batch.paths + first;
      if (active) {
        read(cursor.address(program.tally[row]), trace, to, count);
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
    int[] running = program.running;
    if (running == null) {
      return true;
    }
    for (int lane = 0; lane < WIDTH; lane++) {
      if (lanes.get(cursor.address(running[0]) + lane) != 0) {
        return true;
      }
    }
    return false;
  }

  private void handOver(Section section, int base) {
    cursor.bases[Slot.NEXT] = base;
    section.handOver().run();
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
