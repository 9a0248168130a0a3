package org.polgrad.sweep;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.polgrad.checkpoint.PolicyFile;
import org.polgrad.evaluate.Outcome;
import org.polgrad.evaluate.Plan;
import org.polgrad.evaluate.Sample;
import org.polgrad.run.Jobs;
import org.polgrad.support.BadInputException;
import org.polgrad.support.RunFailedException;

/**
 * Evaluates a policy with its paths spread over a cluster. Each path has its own draws, so the
 * result is that of one machine.
 */
public final class SplitEvaluation implements Jobs.Remote {
  /** A slice is long enough to outweigh the cost of sending it, and holds whole tiles. */
  private static final long SLICE_STEPS = 2_000_000;

  private static final int TILE = 128;
  private static final int MOST_SLICES = 10_000;

  private record Slice(byte[] policy, int first, int paths, int periods, int warmup, long key)
      implements Cluster.Task<Part> {
    @Override
    public Part run(Cluster.Site site) {
      try {
        Outcome outcome =
            Jobs.evaluatePaths(
                PolicyFile.decode(policy, "the policy"),
                new Plan(paths, periods, warmup, key, null, 1),
                first,
                site.hardware());
        Sample drift = outcome.drift();
        return new Part(
            outcome.sample().costs(),
            drift == null ? new double[0] : drift.costs(),
            outcome.worstViolation(),
            outcome.infeasible(),
            "");
      } catch (BadInputException | RunFailedException error) {
        return new Part(new double[0], new double[0], 0, false, String.valueOf(error.getMessage()));
      }
    }
  }

  private record Part(
      double[] costs, double[] drift, double worstViolation, boolean infeasible, String error)
      implements Serializable {}

  private final Cluster cluster;

  public SplitEvaluation(Cluster cluster) {
    this.cluster = cluster;
  }

  @Override
  public Outcome evaluate(PolicyFile policy, Plan plan) {
    byte[] file = policy.encode();
    int size =
        TILE
            * (1
                + (int)
                        Math.max(
                            SLICE_STEPS / (plan.periods() + plan.warmup()),
                            plan.paths() / MOST_SLICES)
                    / TILE);
    List<Slice> slices =
        IntStream.iterate(0, first -> first < plan.paths(), first -> first + size)
            .mapToObj(
                first ->
                    new Slice(
                        file,
                        first,
                        Math.min(size, plan.paths() - first),
                        plan.periods(),
                        plan.warmup(),
                        plan.key()))
            .toList();
    Map<Integer, Part> parts = new TreeMap<>();
    cluster.run(slices, Set.of(), parts::put);
    for (Part part : parts.values()) {
      if (!part.error().isEmpty()) {
        throw new RunFailedException(part.error());
      }
    }
    Function<Function<Part, double[]>, Sample> joined =
        values ->
            Sample.independent(
                parts.values().stream().map(values).flatMapToDouble(Arrays::stream).toArray());
    Sample drift = joined.apply(Part::drift);
    return new Outcome(
        joined.apply(Part::costs),
        parts.values().stream().mapToDouble(Part::worstViolation).max().orElseThrow(),
        parts.values().stream().anyMatch(Part::infeasible),
        drift.costs().length == 0 ? null : drift);
  }
}
