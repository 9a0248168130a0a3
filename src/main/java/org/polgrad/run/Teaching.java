package org.polgrad.run;

import static java.util.Objects.requireNonNull;
import static org.polgrad.expr.Nodes.concat;
import static org.polgrad.expr.Nodes.constant;
import static org.polgrad.expr.Nodes.input;
import static org.polgrad.expr.Nodes.mul;
import static org.polgrad.expr.Nodes.square;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.polgrad.data.Dataset;
import org.polgrad.data.Header;
import org.polgrad.data.Table;
import org.polgrad.engine.Engine;
import org.polgrad.expr.Distribution;
import org.polgrad.expr.Node;
import org.polgrad.expr.Op;
import org.polgrad.gradient.Examples;
import org.polgrad.policy.FrozenPolicy;
import org.polgrad.policy.PolicyModel;
import org.polgrad.policy.Scale;
import org.polgrad.problem.Choices;
import org.polgrad.problem.Problem;
import org.polgrad.random.Purpose;
import org.polgrad.simulation.ClosedLoop;
import org.polgrad.simulation.Tour;
import org.polgrad.support.BadInputException;
import org.polgrad.support.Place;
import org.polgrad.support.Text;
import org.polgrad.train.Pilot;
import org.polgrad.train.TrainingSpec;

/** Gathers the examples that a policy imitates. */
final class Teaching {
  private static final int EXAMPLES = 32_768;
  private static final int MOST_VALUES = 8_000_000;
  private static final int PERIODS = 128;

  /** Row numbers must be exact in float32. */
  private static final int MOST_ROWS = 16_000_000;

  /**
   * The teacher is pushed off its way by this many spreads, so that the policy also learns the way
   * back.
   */
  private static final double NOISE = 0.5;

  private static final double CHOICE_LEAD = 3;

  private Teaching() {}

  /** The decisions of a teacher in the states that it comes to. */
  static Examples from(
      List<Node> teacher, PolicyModel model, Scale units, long seed, Engine engine) {
    Problem problem = model.problem();
    List<Node> proposals = new ArrayList<>();
    List<Node> probes = new ArrayList<>(Examples.leaves(model));
    List<Node> keys = new ArrayList<>(probes);
    for (int i = 0; i < teacher.size(); i++) {
      Choices choices = problem.decisions().get(i).choices();
      proposals.add(
          choices == null ? teacher.get(i) : mul(choices.indicate(teacher.get(i)), CHOICE_LEAD));
      probes.add(teacher.get(i));
      keys.add(problem.decisions().get(i).input());
    }
    // Each period's noise has a size of its own, so that many periods have almost none.
    Node size =
        mul(
            square(Distribution.standard(Distribution.Family.UNIFORM, 1, "size of the push")),
            mul(constant(units.spread()), NOISE));
    ClosedLoop loop =
        new ClosedLoop(problem, Pilot.jittered(problem, concat(proposals), size), false);
    int periods =
        problem.horizon().isFinite()
            ? problem.horizon().periods()
            : problem.data() == null
                ? PERIODS
                : Math.min(PERIODS, loop.rows(Dataset.Part.TRAINING).count());
    int paths = Math.max(4, Math.min(EXAMPLES, MOST_VALUES / concat(probes).size()) / periods);
    Tour tour =
        new Tour(
            loop,
            loop.trainingStart(periods),
            probes,
            paths,
            periods,
            Purpose.TRAINING.key(seed, -1),
            engine);
    Map<Node, double[][]> columns = new LinkedHashMap<>();
    for (int i = 0; i < probes.size(); i++) {
      Node probe = probes.get(i);
      columns.put(
          keys.get(i),
          IntStream.range(0, probe.size())
              .mapToObj(element -> tour.column(probe, element))
              .toArray(double[][]::new));
    }
    return new Examples(columns, IntStream.range(0, paths).map(tour::length).sum());
  }

  /** A table with the columns that {@code act} reads, and those that it writes. */
  static Examples read(TrainingSpec.Teacher teacher, PolicyModel model, Consumer<String> warnings) {
    Path file = requireNonNull(teacher.file());
    Problem problem = model.problem();
    List<Node> leaves = new ArrayList<>(Examples.leaves(model));
    problem.decisions().forEach(decision -> leaves.add(decision.input()));
    List<Header.Wanted> wanted = new ArrayList<>();
    List<List<String>> choices = new ArrayList<>();
    for (Node leaf : leaves) {
      List<String> names =
          problem.decisions().stream()
              .filter(decision -> decision.input() == leaf)
              .flatMap(decision -> decision.choiceNames().stream())
              .toList();
      for (int i = 0; i < leaf.size(); i++) {
        wanted.add(new Header.Wanted(spellings(leaf, i), false, names.isEmpty(), teacher.place()));
        choices.add(names);
      }
    }
    List<DoubleStream.Builder> values =
        Stream.generate(DoubleStream::builder).limit(wanted.size()).toList();
    int rows = 0;
    try (InputStream in = Files.newInputStream(file);
        Table table =
            new Table(
                in, file.toString(), wanted, teacher.mark(), "'training.imitate.decimal: %s'")) {
      for (; table.next(); rows++) {
        if (rows == MOST_ROWS) {
          throw new BadInputException(
              Place.of(file),
              "the file has more than " + MOST_ROWS + " rows",
              "Maybe keep a part of it.");
        }
        for (int i = 0; i < wanted.size(); i++) {
          values
              .get(i)
              .add(
                  choices.get(i).isEmpty()
                      ? table.required(i, "Maybe fill it in, or remove the row.")
                      : choice(table, i, choices.get(i)));
        }
      }
      table.notes().forEach(warnings);
    } catch (IOException error) {
      throw BadInputException.unreadable(teacher.place(), file, error);
    }
    if (rows == 0) {
      throw new BadInputException(
          Place.of(file),
          "no row of values is left",
          "The file needs states and decisions below its header.");
    }
    Iterator<DoubleStream.Builder> next = values.iterator();
    Map<Node, double[][]> columns = new LinkedHashMap<>();
    for (Node leaf : leaves) {
      columns.put(
          leaf,
          IntStream.range(0, leaf.size())
              .mapToObj(i -> next.next().build().toArray())
              .toArray(double[][]::new));
    }
    return new Examples(columns, rows);
  }

  private static List<String> spellings(Node leaf, int element) {
    FrozenPolicy.Input input =
        leaf.op() == Op.DATA
            ? new FrozenPolicy.Input(
                FrozenPolicy.Role.DATA,
                input(leaf.window().column(), leaf.size()),
                true,
                leaf.window().from())
            : new FrozenPolicy.Input(FrozenPolicy.Role.STATE, leaf, leaf.size() > 1, 0);
    return new FrozenPolicy.Cell(input, element, true).spellings();
  }

  private static double choice(Table table, int column, List<String> names) {
    String text = table.text(column);
    return IntStream.concat(
            IntStream.range(0, names.size()).filter(i -> names.get(i).equals(text)),
            IntStream.range(0, names.size())
                .filter(i -> names.get(i).equalsIgnoreCase(text) || text.matches(i + "([.,]0*)?")))
        .findFirst()
        .orElseThrow(
            () ->
                new BadInputException(
                    table.place(column),
                    Text.quote(text) + " is not a choice",
                    Text.suggest(text, names)));
  }
}
