package org.polgrad.app.sweep;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.app.compare.Comparison;
import org.polgrad.app.config.Config;
import org.polgrad.app.config.ConfigLoader;
import org.polgrad.app.job.Hardware;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.RunFailedException;
import org.polgrad.engine.Engines;
import org.polgrad.engine.Precision;
import org.polgrad.learn.loop.ResolvedTraining;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.policy.Freezer;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.problem.Problem;
import org.polgrad.model.problem.ProblemCompiler;
import org.polgrad.simulate.evaluate.Evaluator;
import org.polgrad.simulate.evaluate.Measures;
import org.polgrad.simulate.evaluate.Outcome;
import org.polgrad.simulate.evaluate.Settling;
import org.polgrad.simulate.paths.CostSample;
import org.polgrad.simulate.paths.EvaluationPaths;

/**
 * Evaluates a policy with its paths spread over a cluster. Each path has its own draws, so the
 * result is that of one machine.
 */
public record SplitEvaluation(Cluster cluster) implements Comparison.Remote {
  /** A slice is long enough to outweigh the cost of sending it, and holds whole tiles. */
  private static final long SLICE_STEPS = 2_000_000;

  private static final int TILE = 128;
  private static final int MOST_SLICES = 10_000;

  private record Slice(
      byte[] policy, int first, int paths, int periods, int warmup, long key, boolean mirrored)
      implements Cluster.Task<Part> {
    @Override
    public Part run(Cluster.Site site) {
      try {
        return new Part(evaluate(PolicyFile.decode(policy, "the policy"), site.hardware()), "");
      } catch (BadInputException | RunFailedException error) {
        return new Part(null, String.valueOf(error.getMessage()));
      }
    }

    private Outcome evaluate(PolicyFile file, Hardware hardware) {
      Config config = ConfigLoader.parse(file.config(), "the config", List.of());
      Problem problem = ProblemCompiler.compile(config.problem());
      FrozenPolicy own = file.policy();
      EvaluationPaths plan = EvaluationPaths.drawn(problem, paths, periods, warmup, key);
      boolean needsDjl = problem.needsDjl() || own.needsDjl();
      Precision precision = config.training().precision();
      try (Engines engines =
          hardware.open(
              own.weightCount(), ResolvedTraining.LEAST_PATHS, needsDjl, precision, notice -> {})) {
        return Evaluator.evaluate(
            problem,
            Freezer.thaw(own, problem),
            mirrored ? plan.withImages() : plan,
            first,
            engines.main(),
            "the policy");
      }
    }
  }

  private record Part(@Nullable Outcome outcome, String error) implements Serializable {}

  @Override
  public Outcome evaluate(PolicyFile policy, EvaluationPaths plan) {
    byte[] file = policy.encode();
    long least =
        Math.max(SLICE_STEPS / (plan.periods() + plan.warmup()), plan.paths() / MOST_SLICES);
    int size = TILE * (1 + (int) least / TILE);
    List<Slice> slices = new ArrayList<>();
    for (int first = 0; first < plan.paths(); first += size) {
      int paths = Math.min(size, plan.paths() - first);
      slices.add(
          new Slice(
              file, first, paths, plan.periods(), plan.warmup(), plan.key(), plan.mirrored()));
    }
    Map<Integer, Part> parts = new TreeMap<>();
    cluster.run(slices, Set.of(), parts::put);
    List<Outcome> outcomes = new ArrayList<>();
    for (Part part : parts.values()) {
      if (part.outcome() == null) {
        throw new RunFailedException(part.error());
      }
      outcomes.add(part.outcome());
    }
    return joined(outcomes, plan.paths());
  }

  private static Outcome joined(List<Outcome> parts, int paths) {
    Function<Function<Outcome, CostSample>, CostSample> joined =
        sample -> {
          Stream<double[]> costs = parts.stream().map(sample).map(CostSample::costs);
          return CostSample.independent(costs.flatMapToDouble(Arrays::stream).toArray());
        };
    ToDoubleFunction<ToDoubleFunction<Outcome>> mean =
        figure ->
            parts.stream()
                    .mapToDouble(part -> figure.applyAsDouble(part) * part.sample().costs().length)
                    .sum()
                / paths;
    List<CostSample> samples =
        IntStream.range(0, parts.get(0).measures().samples().size())
            .mapToObj(i -> joined.apply(part -> part.measures().samples().get(i)))
            .toList();
    IntFunction<Settling> settling =
        i ->
            new Settling(
                joined.apply(part -> part.settling().get(i).level()),
                parts.get(0).settling().get(i).drift() == null
                    ? null
                    : joined.apply(part -> requireNonNull(part.settling().get(i).drift())),
                mean.applyAsDouble(part -> part.settling().get(i).memory()),
                mean.applyAsDouble(part -> part.settling().get(i).lateShare()));
    return new Outcome(
        samples.get(0),
        new Measures(
            samples,
            IntStream.range(0, parts.get(0).measures().terms().size())
                .mapToObj(i -> joined.apply(part -> part.measures().terms().get(i)))
                .toList()),
        parts.stream().mapToDouble(Outcome::worstViolation).max().orElseThrow(),
        parts.stream().anyMatch(Outcome::infeasible),
        IntStream.range(0, parts.get(0).settling().size()).mapToObj(settling).toList(),
        parts.stream().mapToDouble(Outcome::tailPaths).sum(),
        mean.applyAsDouble(Outcome::periodsRun));
  }
}
