package org.polgrad.simulate.paths;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.floor;
import static org.polgrad.core.graph.Nodes.gather;
import static org.polgrad.core.graph.Nodes.min;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.noise;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.polgrad.core.distribution.Integers;
import org.polgrad.core.distribution.Uniform;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.support.Text;
import org.polgrad.model.data.Dataset;
import org.polgrad.model.data.Panel;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Problem;

/** Many recorded series, which are an independent sample. */
final class PanelPaths extends DataPaths {
  /** A stretch is drawn from a table with so many entries for each, by its length. */
  private static final int ENTRIES = 4;

  private static final int LEAST_ENTRIES = 4096;

  private final Panel panel;

  PanelPaths(Problem problem, Panel panel) {
    super(problem);
    this.panel = panel;
  }

  @Override
  public boolean isUneven() {
    return true;
  }

  @Override
  public String items() {
    return "series";
  }

  /** On a finite horizon each stretch is a whole path, from a multiple of the horizon. */
  @Override
  public Rows rows(List<Controller> readers, Dataset.Part part) {
    Reach reach = reach(readers);
    int periods = horizon.periods();
    IntStream.Builder firsts = IntStream.builder();
    IntStream.Builder ends = IntStream.builder();
    for (int series = 0; series < panel.count(); series++) {
      int row =
          Math.max(panel.boundary(series, part.ordinal()), panel.first(series) + reach.before());
      int end = panel.boundary(series, part.ordinal() + 1) - reach.after();
      int length = periods > 0 ? periods : Math.max(end - row, warmup + 1);
      while (row + length <= end) {
        boolean whole =
            periods == 0
                || (panel.period(row) % periods == 0
                    && panel.period(row + length - 1) == panel.period(row) + length - 1);
        if (whole) {
          firsts.add(row);
          ends.add(row + length);
        }
        row += whole ? length : 1;
      }
    }
    int[] starts = firsts.build().toArray();
    if (starts.length == 0) {
      String head = "the %s part has %s, and in no series enough rows";
      throw tooFew(reach, Text.format(head, Text.word(part), data.describe(part)));
    }
    return new Rows(starts, ends.build().toArray());
  }

  @Override
  public Rows allRows(Controller reader) {
    throw new IllegalStateException("an online run follows one series");
  }

  @Override
  public Node trainingStart(Rows rows, int periods) {
    int[] entries =
        horizon.isFinite() ? IntStream.range(0, rows.stretches()).toArray() : byLength(rows);
    Node entry = noise(new Integers(entries.length), 1, "stretch");
    Function<IntToDoubleFunction, Node> drawn =
        figure -> gather(constant(Arrays.stream(entries).mapToDouble(figure).toArray()), entry);
    Node room =
        drawn.apply(
            stretch -> horizon.isFinite() ? 0 : Math.max(0, rows.length(stretch) - periods));
    Node offset = floor(mul(add(room, Nodes.ONE), noise(new Uniform(), 1, "first row")));
    return add(drawn.apply(rows::first), min(room, offset));
  }

  /** The length that half of the rows' stretches have. */
  @Override
  public int longestWindow(Rows rows) {
    int[] lengths = Arrays.stream(byLength(rows)).map(rows::length).sorted().toArray();
    return lengths[lengths.length / 2];
  }

  /** Stretches, each about as often as its length says. */
  private static int[] byLength(Rows rows) {
    int[] entries =
        new int[Math.max(LEAST_ENTRIES, Math.min(ENTRIES * rows.stretches(), rows.count()))];
    double step = (double) rows.count() / entries.length;
    int stretch = 0;
    long passed = rows.length(0);
    for (int i = 0; i < entries.length; i++) {
      while (passed < (i + 0.5) * step) {
        passed += rows.length(++stretch);
      }
      entries[i] = stretch;
    }
    return entries;
  }

  @Override
  public int firstTime(EvaluationPaths plan, int path) {
    return plan.rows().first(path / plan.repeats());
  }

  @Override
  public CostSample sample(EvaluationPaths plan, double[] figures) {
    return new SeriesSample(plan, problem).of(figures);
  }

  @Override
  public int[] span(EvaluationPaths plan) {
    Rows rows = plan.rows();
    IntStream firsts = IntStream.range(0, rows.stretches()).map(rows::first);
    IntStream lasts =
        IntStream.range(0, rows.stretches()).map(i -> rows.first(i) + rows.length(i) - 1);
    return new int[] {
      firsts.map(panel::period).min().orElseThrow() + plan.warmup(),
      lasts.map(panel::period).max().orElseThrow()
    };
  }

  @Override
  public String describe(EvaluationPaths plan) {
    int[] span = span(plan);
    return Text.format(
        "periods %d to %d of %,d series",
        span[0], span[1], new SeriesSample(plan, problem).names().size());
  }
}
