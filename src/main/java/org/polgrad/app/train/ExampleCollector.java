package org.polgrad.app.train;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.noise;
import static org.polgrad.core.graph.Nodes.square;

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
import org.polgrad.core.distribution.Uniform;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.core.random.Use;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.engine.Engine;
import org.polgrad.learn.algorithm.Examples;
import org.polgrad.learn.loop.TrainingSpec;
import org.polgrad.model.policy.Controller;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.policy.Scale;
import org.polgrad.model.problem.Choices;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.ClosedLoop;
import org.polgrad.simulate.RecordedPaths;
import org.polgrad.simulate.probe.ProbeRollouts;
import org.polgrad.table.Header;
import org.polgrad.table.Layout;
import org.polgrad.table.Table;

/** Gathers the examples that a policy imitates. */
final class ExampleCollector {
  /** Many times the weights of a default network, unless wide states would fill the memory. */
  private static final int EXAMPLES = 32_768;

  private static final int MOST_VALUES = 8_000_000;
  private static final int PERIODS = 128;

  /** Row numbers must be exact in float32. */
  private static final int MOST_ROWS = 16_000_000;

  /** Noise on the teacher's decisions, in spreads, so that the policy also learns to recover. */
  private static final double NOISE = 0.5;

  /** The teacher's choice keeps this lead in score, so that it is still the usual one. */
  private static final double CHOICE_LEAD = 3;

  private ExampleCollector() {}

  /** The decisions of a teacher in the states that it comes to. */
  static Examples from(
      Controller policy, int most, PolicyModel model, Scale units, long seed, Engine engine) {
    Problem problem = model.problem();
    List<Node> teacher = policy.decisions();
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
            square(noise(new Uniform(), 1, "size of the push")),
            mul(constant(units.spread()), NOISE));
    Controller noisy = ProbeRollouts.noisyDecisions(problem, concat(proposals), size);
    ClosedLoop loop = new ClosedLoop(problem, policy.deciding(noisy.decisions()), false);
    int stated = problem.horizon().periods();
    int periods = stated > 0 ? stated : Math.min(PERIODS, loop.rows().count());
    int paths =
        Math.max(
            4, Math.min(Math.min(EXAMPLES, most), MOST_VALUES / concat(probes).size()) / periods);
    long key = Use.EXAMPLES.key(seed);
    RecordedPaths recorded =
        new RecordedPaths(loop, loop.trainingStart(periods), probes, paths, periods, key, engine);

    Map<Node, double[][]> columns = new LinkedHashMap<>();
    for (int i = 0; i < probes.size(); i++) {
      Node probe = probes.get(i);
      columns.put(
          keys.get(i),
          IntStream.range(0, probe.size())
              .mapToObj(element -> recorded.column(probe, element))
              .toArray(double[][]::new));
    }
    return new Examples(columns, IntStream.range(0, paths).map(recorded::length).sum());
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
        wanted.add(
            new Header.Wanted(
                spellings(model.problem(), leaf, i), false, names.isEmpty(), teacher.place()));
        choices.add(names);
      }
    }
    List<DoubleStream.Builder> values =
        Stream.generate(DoubleStream::builder).limit(wanted.size()).toList();
    int rows = 0;
    try (InputStream in = Files.newInputStream(file);
        Table table =
            new Table(
                in,
                file.toString(),
                wanted,
                Layout.guessed(teacher.mark(), "'training.imitate.decimal: %s'"))) {
      for (; table.next(); rows++) {
        if (rows == MOST_ROWS) {
          throw Place.of(file)
              .error("the file has more than " + MOST_ROWS + " rows", "Maybe keep a part of it.");
        }
        for (int i = 0; i < wanted.size(); i++) {
          List<String> names = choices.get(i);
          String fix = "Maybe fill it in, or remove the row.";
          values.get(i).add(names.isEmpty() ? table.required(i, fix) : choice(table, i, names));
        }
      }
      table.notes().forEach(warnings);
    } catch (IOException error) {
      throw BadInputException.unreadable(teacher.place(), file, error);
    }
    if (rows == 0) {
      throw Place.of(file)
          .error(
              "no row of values is left", "The file needs states and decisions below its header.");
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

  private static List<String> spellings(Problem problem, Node leaf, int element) {
    int columns = problem.matrixColumns(leaf);
    FrozenPolicy.Input input =
        new FrozenPolicy.Input(FrozenPolicy.Role.STATE, leaf, leaf.size() > 1, 0, columns);
    if (leaf.op() == Op.DATA) {
      Node rows = input(leaf.window().column(), leaf.size());
      input = new FrozenPolicy.Input(FrozenPolicy.Role.DATA, rows, true, leaf.window().from());
    }

    return new FrozenPolicy.Cell(input, element, true).spellings();
  }

  private static double choice(Table table, int column, List<String> names) {
    String text = table.text(column);
    for (int i = 0; i < names.size(); i++) {
      boolean loosely = names.get(i).equalsIgnoreCase(text) || text.matches(i + "([.,]0*)?");
      if (names.contains(text) ? names.get(i).equals(text) : loosely) {
        return i;
      }
    }
    throw table
        .place(column)
        .error(Text.quote(text) + " is not a choice", Text.suggest(text, names));
  }
}
