package org.polgrad.model.data;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.constant;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.graph.Node;
import org.polgrad.core.support.Digests;
import org.polgrad.table.assemble.FileSpec;

/**
 * Recorded columns of equal length, and their split.
 *
 * @param calendar the columns that follow from the time or the series. All their rows are known in
 *     advance
 * @param notes what was passed over or filled in while reading
 * @param panel the series that the rows belong to, if there are several
 * @param varying the columns whose known rows change with the time
 * @param sizes how the series of a panel differ in size, if that bears on the decisions
 * @param tables the columns as constants of the graph, made once since they may be large
 */
public record Dataset(
    DataSpec spec,
    Map<String, double[]> columns,
    Map<String, double[]> calendar,
    int rows,
    List<String> notes,
    @Nullable Panel panel,
    Map<String, Varying> varying,
    @Nullable SeriesSizes sizes,
    Map<String, Node> tables,
    Origin origin) {

  /** What a simulated problem has. */
  public static final Dataset NONE =
      new Dataset(
          new DataSpec(List.of(), new double[3], false, 0, Set.of()),
          Map.of(),
          Map.of(),
          0,
          List.of(),
          null);

  /** The parts of the split. */
  public enum Part {
    TRAINING,
    VALIDATION,
    TEST
  }

  /**
   * The last known row of a column, counted from t, with the least and the most that it comes to.
   */
  public record Varying(Node last, int least, int most) {}

  Dataset(
      DataSpec spec,
      Map<String, double[]> columns,
      Map<String, double[]> calendar,
      int rows,
      List<String> notes,
      @Nullable Panel panel) {
    this(
        spec,
        columns,
        calendar,
        rows,
        notes,
        panel,
        Map.of(),
        null,
        new ConcurrentHashMap<>(),
        Origin.NONE);
  }

  public boolean isEmpty() {
    return spec.files().isEmpty();
  }

  /** The number of series; 0 if the data names none. */
  public int series() {
    return panel != null ? panel.count() : !isEmpty() && spec.main().isPanel() ? 1 : 0;
  }

  /** One past the last row of the series that holds a row. */
  public int endOfSeries(int row) {
    return panel == null ? rows : panel.end(panel.seriesOf(row));
  }

  public double[] column(String name) {
    return requireNonNull(columns.containsKey(name) ? columns.get(name) : calendar.get(name));
  }

  public Node table(String name) {
    return tables.computeIfAbsent(
        name,
        absent ->
            sizes != null && name.equals(SeriesSizes.COLUMN)
                ? sizes.table(requireNonNull(panel))
                : constant(column(name)));
  }

  public boolean has(String name) {
    return columns.containsKey(name) || calendar.containsKey(name);
  }

  /** The last row of a column, counted from t, that is ever known when deciding. */
  public int everKnown(String name) {
    Varying changing = varying.get(name);
    return changing != null
        ? changing.most()
        : spec.columns().stream()
            .filter(column -> column.name().equals(name))
            .findFirst()
            .map(FileSpec.Column::known)
            .orElse(Integer.MAX_VALUE);
  }

  public Dataset with(Map<String, Varying> known) {
    DataSpec resolved =
        spec.with(
            column ->
                known.containsKey(column.name())
                    ? column.knownUpTo(requireNonNull(known.get(column.name())).least())
                    : column);
    return new Dataset(
        resolved, columns, calendar, rows, notes, panel, known, sizes, tables, origin);
  }

  public Dataset with(@Nullable SeriesSizes found) {
    return new Dataset(spec, columns, calendar, rows, notes, panel, varying, found, tables, origin);
  }

  Dataset from(Origin read) {
    return new Dataset(spec, columns, calendar, rows, notes, panel, varying, sizes, tables, read);
  }

  /** A hash of the values that were read. */
  public String fingerprint() {
    List<double[]> all = new ArrayList<>(columns.values());
    all.addAll(calendar.values());
    Stream.ofNullable(panel).map(Panel::starts).forEach(all::add);
    return Digests.of(all);
  }

  /** The part's first row, in a single series. */
  public int start(Part part) {
    return spec.share(part.ordinal(), rows);
  }

  /** One past the part's last row, in a single series. */
  public int end(Part part) {
    return spec.share(part.ordinal() + 1, rows);
  }

  public String describe(Part part) {
    return panel != null ? panel.describe(part) : "rows " + start(part) + " to " + (end(part) - 1);
  }

  /** Takes columns that have so many more rows at their start. */
  Dataset withTrainingRowsInFront(
      Map<String, double[]> longer, Map<String, double[]> longerCalendar, int more) {
    double all = rows + more;
    double[] split =
        Stream.of(Part.values())
            .mapToDouble(
                part -> (end(part) - start(part) + (part == Part.TRAINING ? more : 0)) / all)
            .toArray();
    return new Dataset(
        spec.splitAs(split),
        longer,
        longerCalendar,
        rows + more,
        notes,
        null,
        varying,
        null,
        new ConcurrentHashMap<>(),
        origin);
  }
}
