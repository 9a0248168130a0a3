package org.polgrad.simulate.paths;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.noise;

import java.util.List;
import org.polgrad.core.distribution.Integers;
import org.polgrad.core.graph.Node;
import org.polgrad.core.support.Text;
import org.polgrad.model.data.Dataset;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Problem;

/** One recorded series. On a finite horizon its paths start at multiples of the horizon. */
final class SeriesPaths extends DataPaths {
  SeriesPaths(Problem problem) {
    super(problem);
  }

  @Override
  public boolean isOnePath() {
    return !horizon.isFinite();
  }

  @Override
  public String items() {
    return isOnePath() ? "periods" : "paths";
  }

  @Override
  public Rows rows(List<Controller> readers, Dataset.Part part) {
    return between(
        reach(readers), data.start(part), data.end(part), "the " + Text.word(part) + " part");
  }

  @Override
  public Rows allRows(Controller reader) {
    return between(reach(List.of(reader)), 0, data.rows(), "the run");
  }

  private Rows between(Reach reach, int start, int end, String name) {
    int length = Math.max(1, horizon.periods());
    int first = (Math.max(start, reach.before()) + length - 1) / length * length;
    Rows rows = new Rows(first, (end - reach.after()) / length * length);
    if (rows.count() < length + warmup) {
      throw tooFew(
          reach,
          Text.format("%s has %d of the file's %d rows: too few", name, end - start, data.rows()));
    }
    return rows;
  }

  @Override
  public Node trainingStart(Rows rows, int periods) {
    int stride = Math.max(1, horizon.periods());
    int choices =
        horizon.isFinite() ? rows.count() / stride : Math.max(1, rows.count() - periods + 1);
    return add(constant(rows.first()), mul(noise(new Integers(choices), 1, "first row"), stride));
  }

  /** Half of the record, so that windows differ. */
  @Override
  public int longestWindow(Rows rows) {
    return Math.max(1, rows.count() / 2);
  }

  @Override
  public int firstTime(EvaluationPaths plan, int path) {
    return plan.rows().first() + path / plan.repeats() * plan.periods();
  }

  @Override
  public CostSample sample(EvaluationPaths plan, double[] figures) {
    return new CostSample(figures, true, isOnePath() ? horizon.discount() : 1);
  }

  @Override
  public int[] span(EvaluationPaths plan) {
    return new int[] {plan.rows().first() + plan.warmup(), plan.rows().end() - 1};
  }

  @Override
  public String describe(EvaluationPaths plan) {
    return "rows " + span(plan)[0] + " to " + span(plan)[1] + " of the data";
  }
}
