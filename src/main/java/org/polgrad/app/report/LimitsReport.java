package org.polgrad.app.report;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.app.compare.Result;
import org.polgrad.app.compare.ResultTable;
import org.polgrad.app.page.Page;
import org.polgrad.core.graph.Items;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Value;
import org.polgrad.core.support.Text;
import org.polgrad.model.problem.Choices;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Limit;
import org.polgrad.model.problem.Metric;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.evaluate.Measures;

/** What holds a policy back, and what it does for each item. */
final class LimitsReport {
  /** A limit that binds in fewer of the periods is not worth a line. */
  private static final double RARE = 0.005;

  /** A shorter vector with no names is drawn element by element instead. */
  static final int FEW_ELEMENTS = 4;

  private static final int MOST_ROWS = 5000;
  private static final int MOST_CHOICES = 6;

  /** The elements that one table is of. */
  private record Kind(List<Integer> shape, List<Items> axes) {}

  private record Column(String header, IntFunction<String> cell) {}

  private final Problem problem;
  private final Result result;
  private final Map<Node, double[]> means;
  private final Map<Decision, Node> decided = new LinkedHashMap<>();

  LimitsReport(Problem problem, Result result, Typical typical) {
    this.problem = problem;
    this.result = result;
    for (Decision decision : problem.decisions()) {
      Choices choices = decision.choices();
      decided.put(
          decision, choices == null ? decision.input() : choices.indicate(decision.input()));
    }
    List<Node> values = new ArrayList<>(decided.values());
    problem.states().forEach(state -> values.add(state.input()));
    problem.feasible().limits().forEach(limit -> values.add(limit.binds().node()));
    means = typical.means(values);
  }

  private double[] shares(Limit limit) {
    return requireNonNull(means.get(limit.binds().node()));
  }

  private double share(Limit limit) {
    return Arrays.stream(shares(limit)).average().orElse(0);
  }

  private static String percent(double share) {
    return Text.format("%.0f%%", 100 * share);
  }

  void addLimits(Page page) {
    List<Limit> binding =
        problem.feasible().limits().stream()
            .filter(limit -> Arrays.stream(shares(limit)).anyMatch(share -> share > RARE))
            .sorted(Comparator.comparingDouble(limit -> -share(limit)))
            .toList();
    page.heading("What limits it");
    if (binding.isEmpty()) {
      page.paragraph(
          "No bound or constraint holds the decisions back in more than one period of 200.");
    } else {
      List<List<String>> rows = new ArrayList<>(List.of(List.of("limit", "binds in", "")));
      binding.forEach(
          limit ->
              rows.add(
                  List.of(
                      limit.text(), percent(share(limit)) + " of the periods", mostOften(limit))));
      page.table(rows, 1, 1);
    }
    List<List<String>> worths = ResultTable.sensitivity(result);
    if (worths.size() > 1) {
      page.paragraph(
          "What one more unit of a constant is worth, if the policy is trained again. A much larger"
              + " change can be worth more or less for each unit.");
      page.table(worths, 1, 3);
    }
    result.review().sensitivity().stream()
        .filter(worth -> worth.estimate() == null)
        .forEach(
            worth ->
                page.paragraph(
                    "What one more unit of '"
                        + worth.name()
                        + "' is worth is not known: "
                        + worth.note()
                        + "."));
  }

  private String mostOften(Limit limit) {
    double[] shares = shares(limit);
    int most =
        IntStream.range(0, shares.length)
            .boxed()
            .max(Comparator.comparingDouble(i -> shares[i]))
            .orElseThrow();
    return shares.length == 1
        ? ""
        : Text.format(
            "on average over %,d; most for [%s], in %s",
            shares.length, limit.binds().label(most), percent(shares[most]));
  }

  void addItems(Page page) {
    Map<Kind, List<Column>> tables = new LinkedHashMap<>();
    BiConsumer<Value, Column> add =
        (value, column) -> {
          if (value.size() > (value.axes().isEmpty() ? FEW_ELEMENTS : 1)
              && value.size() <= MOST_ROWS) {
            tables
                .computeIfAbsent(new Kind(value.shape(), value.axes()), absent -> new ArrayList<>())
                .add(column);
          }
        };
    decided.forEach(
        (decision, node) ->
            columns(decision, requireNonNull(means.get(node)))
                .forEach(column -> add.accept(decision.value(), column)));
    problem
        .states()
        .forEach(
            state ->
                add.accept(
                    state.value(),
                    figures(state.name(), requireNonNull(means.get(state.input())))));
    for (Limit limit : problem.feasible().limits()) {
      if (share(limit) > RARE) {
        add.accept(limit.binds(), new Column(limit.text(), i -> percent(shares(limit)[i])));
      }
    }
    Map<String, Measures.Estimate> metrics = requireNonNull(result.policy()).measured().metrics();
    for (Metric metric : problem.objective().metrics()) {
      Value shape = metric.shape();
      if (!metric.element() && shape.size() > 1) {
        add.accept(
            shape,
            figures(
                metric.name(),
                IntStream.range(0, shape.size())
                    .mapToDouble(
                        i -> requireNonNull(metrics.get(shape.element(metric.name(), i))).value())
                    .toArray()));
      }
    }
    if (!tables.isEmpty()) {
      page.heading("By item");
      page.paragraph(
          "States and decisions are means over the periods, and a percentage is a share of the"
              + " periods. Click a header to sort.");
      tables.forEach((kind, columns) -> addTable(kind, columns, page));
    }
  }

  private static Column figures(String name, double[] values) {
    return new Column(name, i -> Double.isFinite(values[i]) ? Text.number(values[i], 4) : "none");
  }

  private static List<Column> columns(Decision decision, double[] means) {
    List<String> choices = decision.choiceNames();
    return choices.isEmpty()
        ? List.of(figures(decision.name(), means))
        : IntStream.range(0, Math.min(MOST_CHOICES, choices.size()))
            .mapToObj(
                choice ->
                    new Column(
                        decision.name() + " = " + choices.get(choice),
                        i -> percent(means[choice * decision.size() + i])))
            .toList();
  }

  private static void addTable(Kind kind, List<Column> columns, Page page) {
    int size = kind.shape().stream().reduce(1, Math::multiplyExact);
    Value shape = new Value(Nodes.ZERO, kind.shape(), kind.axes());
    Items items = shape.rank() == 1 ? shape.items(0) : Items.NONE;
    List<String> keys = items.isNamed() ? items.keys() : List.of("element");
    List<List<String>> rows =
        new ArrayList<>(
            List.of(Stream.concat(keys.stream(), columns.stream().map(Column::header)).toList()));
    for (int i = 0; i < size; i++) {
      List<String> row =
          new ArrayList<>(items.isNamed() ? items.names().get(i) : List.of(shape.label(i)));
      for (Column column : columns) {
        row.add(column.cell().apply(i));
      }
      rows.add(row);
    }
    page.sortableTable(rows, keys.size());
  }
}
