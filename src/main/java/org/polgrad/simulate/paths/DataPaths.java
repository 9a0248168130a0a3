package org.polgrad.simulate.paths;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.core.random.Use;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Text;
import org.polgrad.model.data.Dataset;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Horizon;
import org.polgrad.model.problem.Problem;

/** Paths along recorded rows. No window may leave its series, or look past the end of its part. */
abstract sealed class DataPaths implements PathSource permits SeriesPaths, PanelPaths {
  private static final int MOST_REPEATS = 64;

  final Problem problem;
  final Horizon horizon;
  final Dataset data;

  /** A path's first rows, which do not count. On a finite horizon the cost sees to that. */
  final int warmup;

  DataPaths(Problem problem) {
    this.problem = problem;
    horizon = problem.horizon();
    data = problem.data();
    warmup = horizon.isFinite() ? 0 : data.spec().warmup();
  }

  /** How many rows the windows of a problem and its policies reach back and ahead. */
  record Reach(int before, int after) {}

  final Reach reach(List<Controller> readers) {
    List<Node> roots = Controller.rootsWith(problem, readers);
    problem.states().forEach(state -> roots.add(state.initial()));
    int before = 0;
    int after = 0;
    for (Node leaf : Graphs.find(Op.DATA, roots)) {
      before = Math.max(before, -leaf.window().from());
      after = Math.max(after, leaf.window().from() + leaf.size() - 1);
    }
    for (Node leaf : Graphs.find(Op.DATA, List.of(problem.terminal()))) {
      before = Math.max(before, -leaf.window().from() - horizon.periods());
      after = Math.max(after, leaf.window().from() + leaf.size());
    }
    return new Reach(before, after);
  }

  final BadInputException tooFew(Reach reach, String head) {
    int length = horizon.periods();
    String need =
        length > 0
            ? "a path of " + length + " rows that starts at a multiple of " + length
            : warmup > 0 ? "a period after the warm-up" : "a period";
    String cause = "%s for %s with windows that reach %d rows back and %d ahead";
    return data.spec()
        .error(
            Text.format(cause, head, need, reach.before(), reach.after()),
            "Maybe change 'split', or use a longer file.");
  }

  @Override
  public final EvaluationPaths test(
      List<Controller> readers, EvaluationSpec spec, int steps, long seed) {
    return through(Dataset.Part.TEST, readers, Use.TEST.key(seed), spec.paths());
  }

  @Override
  public final EvaluationPaths validation(
      Use use, Controller reader, int steps, int window, long seed) {
    return through(Dataset.Part.VALIDATION, List.of(reader), use.key(seed), null);
  }

  @Override
  public final EvaluationPaths training(
      Use use, Controller reader, int steps, int window, long seed) {
    return through(Dataset.Part.TRAINING, List.of(reader), use.key(seed), null);
  }

  /** Once through a part; with random draws, several times. */
  private EvaluationPaths through(
      Dataset.Part part, List<Controller> readers, long key, @Nullable Integer paths) {
    Rows rows = rows(readers, part);
    int periods =
        horizon.isFinite()
            ? horizon.periods()
            : IntStream.range(0, rows.stretches()).map(rows::length).max().orElseThrow();
    List<Node> roots = new ArrayList<>(problem.outputs());
    readers.forEach(reader -> roots.addAll(reader.roots()));
    problem.states().forEach(state -> roots.add(state.initial()));
    int stretches = horizon.isFinite() ? rows.count() / periods : rows.stretches();
    int asked =
        paths != null
            ? paths / stretches
            : Math.min(MOST_REPEATS, EvaluationPaths.TEST_STEPS / rows.count());
    int repeats = Graphs.find(Op.NOISE, roots).isEmpty() ? 1 : Math.max(1, asked);
    return new EvaluationPaths(
        this, rows, stretches * repeats, periods - warmup, warmup, key, repeats, false);
  }
}
