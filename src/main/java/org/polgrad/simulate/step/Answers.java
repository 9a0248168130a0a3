package org.polgrad.simulate.step;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Frame;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.model.problem.Decision;

/**
 * Reads a function's decisions from a frame with a column for each element, as {@code act} names
 * them.
 */
final class Answers {
  /** The error for what is wrong on one path. */
  interface Refusal {
    BadInputException of(int path, String cause);
  }

  private final List<Decision> decisions;
  private final Place place;

  Answers(List<Decision> decisions, Place place) {
    this.decisions = decisions;
    this.place = place;
  }

  /** Fills a row for each element. On a path that has ended the answer is not read. */
  void read(Frame answer, double[] alive, double[] target, Refusal refusal) {
    int paths = alive.length;
    if (answer.rows() != paths) {
      throw place.error(
          Text.format("it answered with %,d rows for %,d paths", answer.rows(), paths),
          "It must give a row for each row that it gets.");
    }
    Map<String, Frame.Column> columns = answer.byName();
    int at = 0;
    for (Decision decision : decisions) {
      double[] numerals = numerals(decision.choiceNames());
      for (int i = 0; i < decision.size(); i++) {
        Frame.Column column = find(decision, i, columns, answer);
        for (int path = 0; path < paths; path++, at++) {
          target[at] = alive[path] == 0 ? 0 : value(decision, numerals, column, path);
          if (!Double.isFinite(target[at])) {
            throw refusal.of(path, unfit(decision, column, path));
          }
        }
      }
    }
  }

  private Frame.Column find(
      Decision decision, int element, Map<String, Frame.Column> columns, Frame answer) {
    String name = decision.value().element(decision.name(), element);
    Frame.Column column =
        columns.getOrDefault(name, decision.size() == 1 ? columns.get(decision.name()) : null);
    if (column == null) {
      throw place.error(
          "its answer has no column " + Text.quote(name),
          "It has: " + Text.list(answer.names()) + ".");
    }
    return column;
  }

  /**
   * The number that stands for each choice: its name, if all names are numbers, or else its index.
   */
  private static double[] numerals(List<String> choices) {
    return choices.stream().allMatch(name -> name.matches("-?\\d+(\\.\\d+)?"))
        ? choices.stream().mapToDouble(Double::parseDouble).toArray()
        : IntStream.range(0, choices.size()).asDoubleStream().toArray();
  }

  /** NaN if the cell is no value of the decision. */
  private static double value(Decision decision, double[] numerals, Frame.Column column, int path) {
    if (column instanceof Frame.Texts texts) {
      int index = decision.choiceNames().indexOf(texts.values().get(path));
      return index < 0 ? Double.NaN : index;
    }
    double number = ((Frame.Numbers) column).values()[path];
    for (int index = 0; index < numerals.length; index++) {
      if (numerals[index] == number) {
        return index;
      }
    }
    return decision.isCategorical() ? Double.NaN : number;
  }

  private static String unfit(Decision decision, Frame.Column column, int path) {
    String given =
        column instanceof Frame.Numbers numbers
            ? Text.exact(numbers.values()[path])
            : "the text " + Text.quote(((Frame.Texts) column).values().get(path));
    return Text.format(
        "%s is %s, and must be %s",
        Text.quote(column.name()),
        given,
        decision.isCategorical()
            ? "one of " + Text.list(decision.choiceNames())
            : "a finite number");
  }
}
