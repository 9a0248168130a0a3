package org.polgrad.app.train;

import static java.util.Objects.requireNonNull;
import static org.polgrad.core.graph.Nodes.input;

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
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Op;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.learn.loop.TrainingSpec;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.PolicyModel;
import org.polgrad.model.problem.Problem;
import org.polgrad.simulate.probe.Examples;
import org.polgrad.table.Table;
import org.polgrad.table.sniff.Header;
import org.polgrad.table.sniff.Layout;

/** Reads the examples that a policy imitates from a table. */
final class ExampleTable {

  /** Row numbers must be exact in float32. */
  private static final int MOST_ROWS = 16_000_000;

  private ExampleTable() {}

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
    FrozenPolicy.Input input = FrozenPolicy.Input.of(problem.valueOf(leaf), null);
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
