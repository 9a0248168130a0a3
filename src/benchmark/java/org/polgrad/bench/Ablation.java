package org.polgrad.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.polgrad.app.compare.Result;
import org.polgrad.app.config.ConfigLoader;
import org.polgrad.app.job.Hardware;
import org.polgrad.app.job.Job;
import org.polgrad.app.store.Store;
import org.polgrad.app.train.TrainingJob;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Text;
import org.polgrad.learn.loop.Listener;
import org.polgrad.learn.propose.Proposer;
import org.polgrad.learn.propose.Traits;
import org.polgrad.learn.standings.Candidate;
import org.polgrad.learn.standings.Standings;
import org.polgrad.simulate.paths.EvaluationPaths;

/**
 * Leaves each proposer out in turn, over the configs of some folders, against the best of their
 * baselines. A proposer whose candidate did not win can only have cost time, so a problem is run
 * again only without the one that gave its winner.
 */
public final class Ablation {
  /** In points of the gap. Less is within the noise of a test. */
  private static final double LOSS = 0.3;

  private record Run(double gap, String winner) {}

  private Ablation() {}

  public static void main(String[] folders) throws IOException {
    Map<Proposer, Map<String, Double>> losses = new LinkedHashMap<>();
    Proposer.ALL.forEach(each -> losses.put(each, new TreeMap<>()));
    int problems = 0;
    for (String folder : folders) {
      try (Stream<Path> files = Files.list(Path.of(folder))) {
        for (Path config :
            files.filter(file -> file.toString().endsWith(".yaml")).sorted().toList()) {
          problems += measure(config, losses) ? 1 : 0;
        }
      }
    }
    System.out.println(
        "| Left out | Winners of "
            + problems
            + " | Of those, worse without it | The worst losses, in points |");
    System.out.println("|---|--:|--:|---|");
    losses.forEach(
        (proposer, own) -> {
          List<String> worst =
              own.entrySet().stream()
                  .filter(each -> each.getValue() > LOSS)
                  .sorted(Map.Entry.<String, Double>comparingByValue().reversed())
                  .map(each -> each.getKey() + " " + Text.number(each.getValue(), 2))
                  .toList();
          System.out.println(
              Text.format(
                  "| `%s` | %d | %d | %s |",
                  proposer.getClass().getSimpleName(),
                  own.size(),
                  worst.size(),
                  String.join(", ", worst.subList(0, Math.min(3, worst.size())))));
        });
  }

  /** False if the config cannot be run, as when its data is not there. */
  private static boolean measure(Path config, Map<Proposer, Map<String, Double>> losses) {
    Map<String, Proposer> authors = new HashMap<>();
    try {
      Run all = run(config, Proposer.ALL.stream().map(each -> noting(each, authors)).toList());
      Proposer author = authors.get(all.winner());
      String name = config.getFileName().toString().replace(".yaml", "");
      System.err.println(Text.format("%s: %+.2f%% by %s", name, all.gap(), all.winner()));
      if (author != null) {
        double without =
            run(config, Proposer.ALL.stream().filter(each -> each != author).toList()).gap();
        losses.get(author).put(name, without - all.gap());
      }
      return true;
    } catch (BadInputException refused) {
      System.err.println(config + " is skipped: " + refused.getMessage());
      return false;
    }
  }

  private static Proposer noting(Proposer proposer, Map<String, Proposer> authors) {
    return new Proposer() {
      @Override
      public Stage stage() {
        return proposer.stage();
      }

      @Override
      public List<Candidate> propose(Traits traits, Standings soFar) {
        List<Candidate> own = proposer.propose(traits, soFar);
        own.forEach(each -> authors.put(each.name(), proposer));
        return own;
      }
    };
  }

  private static Run run(Path config, List<Proposer> proposers) {
    Job stated = Job.of(ConfigLoader.load(config, List.of()));
    try (TrainingJob job =
        new TrainingJob(stated, Hardware.automatic(), Store.NONE, Listener.NONE)) {
      job.train(proposers);
      Result result = job.compare(EvaluationPaths.TEST_STEPS).result();
      double gap =
          result.baselines().stream()
              .filter(score -> score.gap() != null)
              .mapToDouble(score -> score.gap().percent())
              .max()
              .orElseThrow();
      return new Run(gap, result.training().winner());
    }
  }
}
