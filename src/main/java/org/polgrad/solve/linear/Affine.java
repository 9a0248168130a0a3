package org.polgrad.solve.linear;

import java.util.Collections;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * A constant plus multiples of a program's variables, with a range that its value lies in.
 *
 * @param terms the coefficient of each variable
 */
record Affine(double constant, SortedMap<Integer, Double> terms, double low, double high) {
  static Affine of(double value) {
    return new Affine(value, Collections.emptySortedMap(), value, value);
  }

  static Affine variable(int number, double low, double high) {
    return new Affine(0, new TreeMap<>(Map.of(number, 1.0)), low, high);
  }

  boolean isConstant() {
    return terms.isEmpty();
  }

  Affine times(double factor) {
    return of(0).plus(factor, this);
  }

  /** This plus a multiple of another. */
  Affine plus(double factor, Affine other) {
    if (factor == 0) {
      return this;
    }
    SortedMap<Integer, Double> sum = new TreeMap<>(terms);
    other.terms.forEach(
        (variable, coefficient) ->
            sum.merge(
                variable,
                factor * coefficient,
                (a, b) -> Math.abs(a + b) <= 1e-13 * Math.abs(a) ? null : a + b));
    double offset = constant + factor * other.constant;
    double least = low + factor * (factor > 0 ? other.low : other.high);
    double most = high + factor * (factor > 0 ? other.high : other.low);
    return sum.isEmpty() ? of(offset) : new Affine(offset, sum, least, most);
  }

  Affine within(double least, double most) {
    return new Affine(constant, terms, Math.max(low, least), Math.min(high, most));
  }

  double at(double[] values) {
    return constant
        + terms.entrySet().stream()
            .mapToDouble(term -> term.getValue() * values[term.getKey()])
            .sum();
  }
}
