package org.polgrad.gradient;

import java.util.List;
import org.polgrad.random.KeyedRandom;

/**
 * ε-greedy search over a grid of weights: each point is tried once, and then mostly the one with
 * the least mean cost.
 */
final class MonteCarlo extends Measuring {
  private final double[] means;
  private final double[] visits;

  MonteCarlo(Setup setup) {
    super(setup);
    means = new double[(int) Math.pow(setup.tuning().points(), min.length)];
    visits = new double[means.length];
  }

  @Override
  double[] gradient(double[] weights, KeyedRandom random, int update, double progress) {
    int tried =
        update < means.length
            ? update
            : random.nextOpen() < setup.tuning().epsilon() ? random.nextInt(means.length) : best();
    double cost = cost(inBox(shares(tried)));
    if (Double.isFinite(cost)) {
      means[tried] += (cost - means[tried]) / ++visits[tried];
    }
    return towards(shares(best()), weights);
  }

  private int best() {
    int best = 0;
    for (int point = 0; point < means.length; point++) {
      if (visits[point] > 0 && (visits[best] == 0 || means[point] < means[best])) {
        best = point;
      }
    }
    return best;
  }

  private double[] shares(int point) {
    int points = setup.tuning().points();
    double[] shares = new double[min.length];
    for (int i = 0, rest = point; i < shares.length; i++, rest /= points) {
      shares[i] = rest % points / (points - 1.0);
    }
    return shares;
  }

  @Override
  List<double[]> notes() {
    return List.of(means, visits);
  }
}
