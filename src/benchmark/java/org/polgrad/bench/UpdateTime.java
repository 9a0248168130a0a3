package org.polgrad.bench;

import com.google.gson.Gson;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.polgrad.Experiment;

/**
 * Prints the milliseconds of one update: the median over the second half of a run. It uses the
 * public API alone, so it also runs on the jars of an earlier release.
 *
 * <p>Arguments: config, threads, then key=value settings whose values are JSON.
 */
public final class UpdateTime {
  private UpdateTime() {}

  public static void main(String[] args) {
    Experiment experiment =
        Experiment.load(Path.of(args[0])).on("cpu", "simd", Integer.parseInt(args[1]));
    for (String setting : List.of(args).subList(2, args.length)) {
      String[] parts = setting.split("=", 2);
      experiment = experiment.with(parts[0], new Gson().fromJson(parts[1], Object.class));
    }
    System.out.println(milliseconds(experiment));
  }

  /** Training asks after each update whether it is cancelled. */
  static double milliseconds(Experiment experiment) {
    List<Long> times = new ArrayList<>();
    experiment.train(progress -> {}, () -> !times.add(System.nanoTime()));
    double[] later =
        IntStream.range(times.size() / 2, times.size())
            .mapToDouble(i -> (times.get(i) - times.get(i - 1)) / 1e6)
            .sorted()
            .toArray();
    return later[later.length / 2];
  }
}
