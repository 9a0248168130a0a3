package org.polgrad.solve.quadratic;

import java.util.Map;
import java.util.TreeMap;

/** A polynomial of degree at most two in numbered variables. Variable 0 is the constant 1. */
final class Polynomial {
  /** A coefficient for each pair of variables, the smaller number in the high half of the key. */
  private final Map<Long, Double> terms = new TreeMap<>();

  /** Receives the coefficient of the product of two variables. */
  interface Visitor {
    void visit(int first, int second, double coefficient);
  }

  static Polynomial of(int variable, double coefficient) {
    Polynomial single = new Polynomial();
    single.add(0, variable, coefficient);
    return single;
  }

  private void add(int a, int b, double coefficient) {
    long key = (long) Math.min(a, b) << 32 | Math.max(a, b);
    if (terms.merge(key, coefficient, Double::sum) == 0) {
      terms.remove(key);
    }
  }

  /** Adds a multiple of another polynomial to this one. */
  Polynomial plus(double multiple, Polynomial other) {
    if (multiple != 0) {
      other.forEach((a, b, coefficient) -> add(a, b, multiple * coefficient));
    }
    return this;
  }

  /** The product of two polynomials of degree one. */
  Polynomial times(Polynomial other) {
    Polynomial product = new Polynomial();
    forEach((one, a, x) -> other.forEach((unit, b, y) -> product.add(a, b, x * y)));
    return product;
  }

  int degree() {
    return terms.keySet().stream()
        .mapToInt(key -> key == 0 ? 0 : key >>> 32 == 0 ? 1 : 2)
        .max()
        .orElse(0);
  }

  double constantTerm() {
    return terms.getOrDefault(0L, 0.0);
  }

  void forEach(Visitor visitor) {
    terms.forEach(
        (key, coefficient) -> visitor.visit((int) (key >>> 32), key.intValue(), coefficient));
  }
}
