package org.polgrad.model.simulators;

import java.util.Arrays;
import java.util.Map;
import org.polgrad.core.support.Text;

/** Reads a simulator's constants, within their ranges. */
final class Constants {
  private Constants() {}

  static double number(Map<String, double[]> constants, String name, double least, double most) {
    double[] values = numbers(constants, name, least, most);
    if (values.length != 1) {
      throw new IllegalArgumentException("'" + name + "' must be one number");
    }
    return values[0];
  }

  static double[] numbers(Map<String, double[]> constants, String name, double least, double most) {
    double[] values = constants.get(name);
    if (values == null
        || values.length == 0
        || Arrays.stream(values).anyMatch(value -> value < least || value > most)) {
      throw new IllegalArgumentException(
          Text.format(
              "'%s' must be a number from %s to %s", name, Text.number(least), Text.number(most)));
    }
    return values;
  }
}
