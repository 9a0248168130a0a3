package org.polgrad.engine.simd;

import static java.util.Objects.requireNonNull;
import static org.polgrad.engine.simd.Lanes.WIDTH;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.polgrad.engine.Batch;
import org.polgrad.engine.Workspace;

/**
 * Cuts a batch into tiles, and the tiles into groups that each add up one partial gradient. The cut
 * depends on the batch alone and the partial sums are added in order, so any number of threads
 * gives the same bits.
 */
final class SimdRollout implements Workspace.Rollout, SpinningPool.Job {
  /** The most partial gradients, and so the most threads that one update can use. */
  private static final int MAX_GROUPS = 32;

  private final TileProgram program;
  private final SpinningPool pool;
  private final int cellBytes;
  private final double[] gradient;
  private final Supplier<Tile> newTile;
  private final @Nullable Tile[] tiles;
  private final boolean[] prepared;
  private final List<double[]> partials = new ArrayList<>();
  private @Nullable Batch batch;
  private int groups;

  SimdRollout(
      TileProgram program,
      SpinningPool pool,
      double[] gradient,
      int cellBytes,
      Supplier<Tile> newTile) {
    this.cellBytes = cellBytes;
    this.program = program;
    this.pool = pool;
    this.gradient = gradient;
    this.newTile = newTile;
    this.tiles = new Tile[pool.threads()];
    this.prepared = new boolean[pool.threads()];
  }

  @Override
  public void run(Batch paths) {
    batch = paths;
    int count = (paths.paths + WIDTH - 1) / WIDTH;
    // A group takes at least two tiles, to pay for its sum, unless that would leave only one group.
    int sums = Math.min(count <= 2 ? count : (count + 1) / 2, MAX_GROUPS);
    groups = program.differentiates ? sums : count;
    while (program.differentiates && partials.size() < groups) {
      partials.add(new double[gradient.length]);
    }
    Arrays.fill(prepared, false);
    pool.run(groups, this);
    if (program.differentiates) {
      Arrays.fill(gradient, 0);
      for (int group = 0; group < groups; group++) {
        addShare(partials.get(group), 1.0 / paths.paths);
      }
    }
  }

  /** Each thread holds one tile, whatever the batch. */
  @Override
  public double memoryShare(int paths, int periods) {
    double cells = (double) Tile.cells(program, periods);
    double busy = Math.min(tiles.length, Math.ceil((double) paths / WIDTH));
    return Math.max(
        cells / Lanes.MOST_CELLS, busy * cells * cellBytes / Runtime.getRuntime().maxMemory());
  }

  private void addShare(double[] partial, double share) {
    for (int i = 0; i < gradient.length; i++) {
      gradient[i] += partial[i] * share;
    }
  }

  @Override
  public void run(int group, int thread) {
    Batch paths = requireNonNull(batch);
    Tile tile = tiles[thread];
    if (tile == null) {
      tile = newTile.get();
      tiles[thread] = tile;
    }
    if (!prepared[thread]) {
      tile.prepare(paths);
    }
    prepared[thread] = true;
    double[] partial = program.differentiates ? partials.get(group) : gradient;
    if (program.differentiates) {
      Arrays.fill(partial, 0);
    }
    for (int first = group * WIDTH; first < paths.paths; first += groups * WIDTH) {
      tile.run(paths, first, partial);
    }
    tile.drain(partial);
  }
}
