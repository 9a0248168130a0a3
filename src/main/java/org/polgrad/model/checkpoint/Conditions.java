package org.polgrad.model.checkpoint;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.problem.ConstantRange;

/**
 * What a policy was trained under, so that a caller can be told when today differs.
 *
 * @param low for each of the policy's cells, the least that it met; empty if the file does not say
 * @param typical their means, which are whole for a cell that always is
 * @param constants the numbers that are built into the policy, by name
 */
public record Conditions(
    double[] low, double[] high, double[] typical, Map<String, Double> constants) {
  public static final Conditions UNKNOWN =
      new Conditions(new double[0], new double[0], new double[0], Map.of());

  /** An input is far outside if it passes an end by this share of the range. */
  private static final double FAR = 0.5;

  /** A number that a spreadsheet has rounded is still the same. */
  private static final double SAME = 1e-6;

  public boolean isKnown() {
    return typical.length > 0;
  }

  /** A sentence for each input that lies far outside what the policy met. */
  public List<String> unusual(List<FrozenPolicy.Cell> cells, double[] state) {
    List<String> found = new ArrayList<>();
    for (int i = 0; i < state.length; i++) {
      FrozenPolicy.Cell cell = cells.get(i);
      ConstantRange range = cell.input().range();
      if (range != null && !range.holds(state[i])) {
        found.add(range.warning(cell.column(), state[i]));
      } else if (range == null && isKnown() && cell.read() && isFar(i, state[i])) {
        found.add(
            Text.format(
                "'%s' is %s, far outside the range from %s to %s that the policy met in training,"
                    + " so its decisions may be poor. Maybe check the value and its unit.",
                cell.column(),
                Text.number(state[i]),
                Text.number(low[i], 4),
                Text.number(high[i], 4)));
      }
    }
    return found;
  }

  private boolean isFar(int cell, double value) {
    double width = high[cell] > low[cell] ? high[cell] - low[cell] : Math.abs(low[cell]);
    return value < low[cell] - FAR * width || value > high[cell] + FAR * width;
  }

  public static boolean differ(double trained, double given) {
    return Math.abs(given - trained) > SAME * Math.abs(trained);
  }

  /** Refuses another value for a constant that is built in. Any other name is let through. */
  public void requireUnchanged(String name, double given, Place place) {
    Double trained = constants.get(name);
    if (trained != null && differ(trained, given)) {
      throw place.error(
          Text.format(
              "'%s' is %s here, but the policy was trained with %s and cannot follow a change",
              name, Text.number(given), Text.number(trained)),
          rangeAdvice(name));
    }
  }

  public static String rangeAdvice(String name) {
    return Text.format(
        "Maybe give it a range, as in '%s: {value: ..., range: [low, high]}', and train again.",
        name);
  }
}
