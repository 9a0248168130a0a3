package org.polgrad.simulate.paths;

import java.util.List;
import org.polgrad.core.graph.Node;
import org.polgrad.core.random.Use;
import org.polgrad.model.data.Dataset;
import org.polgrad.model.data.Panel;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.problem.Problem;

/** Where a problem's paths come from: its draws alone, one recorded series, or a panel of them. */
public sealed interface PathSource permits DrawnPaths, DataPaths {
  static PathSource of(Problem problem) {
    Panel panel = problem.data().panel();
    return problem.data().isEmpty()
        ? new DrawnPaths(problem)
        : panel == null ? new SeriesPaths(problem) : new PanelPaths(problem, panel);
  }

  /** Whether there are always more paths, and other futures of any state. */
  default boolean canRedraw() {
    return false;
  }

  /** Whether a test is one path, whose periods are its sample. */
  default boolean isOnePath() {
    return false;
  }

  /** Whether paths differ in size and length, as the series of a panel do. */
  default boolean isUneven() {
    return false;
  }

  /** What the items of a sample are called. */
  default String items() {
    return "paths";
  }

  /** The rows of a part in which all these policies can run. */
  Rows rows(List<Controller> readers, Dataset.Part part);

  /** The same over all parts, for an online run. */
  Rows allRows(Controller reader);

  /** The first period of a training path of so many periods. */
  Node trainingStart(Rows rows, int periods);

  /** The most periods of a training window, where the horizon has no end. */
  int longestWindow(Rows rows);

  /**
   * The test paths. If they are drawn and the config says no more, they have about so many
   * path-periods.
   */
  EvaluationPaths test(List<Controller> readers, EvaluationSpec spec, int steps, long seed);

  /**
   * Paths to choose on. If they are drawn, they have about so many path-periods, and outlast the
   * window.
   */
  EvaluationPaths validation(Use use, Controller reader, int steps, int window, long seed);

  /** The same on the training rows, which suits a rule that has too few parameters to overfit. */
  default EvaluationPaths training(Use use, Controller reader, int steps, int window, long seed) {
    return validation(use, reader, steps, window, seed);
  }

  /** The row, or else the period, at which a path of a plan starts. */
  int firstTime(EvaluationPaths plan, int path);

  /** The sample from a figure for each path of a plan, or for each period of the one path. */
  CostSample sample(EvaluationPaths plan, double[] figures);

  /** The first and the last value of t that counts in a plan; none if its paths are drawn. */
  int[] span(EvaluationPaths plan);

  String describe(EvaluationPaths plan);
}
