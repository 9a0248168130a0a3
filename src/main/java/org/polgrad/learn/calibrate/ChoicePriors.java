package org.polgrad.learn.calibrate;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import org.polgrad.model.problem.Decision;
import org.polgrad.model.problem.Problem;

/**
 * Sets the odds that each categorical decision starts from. Even odds on a choice that ends the
 * path would hide all but the first periods, so a choice that makes paths last much longer gets
 * odds as long as the horizon. Failing that, the best constant choice starts with its score raised,
 * which carries paths to rewards that a random walk seldom finds.
 */
record ChoicePriors(ConstantPolicy policy) {
  /** These two bound the work. */
  private static final int LONGEST_LIFE = 200;

  private static final int MOST_CHOICES_TRIED = 32;

  /** A score raised by 3 makes a choice usual; raised by 1, it leaves the others explored. */
  private static final double TRIED_LEAD = 3;

  private static final double KEPT_LEAD = 1;

  void set() {
    Problem problem = policy.problem;
    int life = Math.min(LONGEST_LIFE, problem.horizon().periodsThatMatter(0.1));
    DoubleSupplier brevity = () -> -Math.log(policy.rollouts.run(life).lifetime());
    DoubleSupplier cost = () -> policy.rollouts.run(life, 2).total();
    int at = 0;
    for (Decision decision : problem.decisions()) {
      if (decision.isCategorical() && decision.width() <= MOST_CHOICES_TRIED * decision.size()) {
        int lasting =
            problem.canStop() ? best(at, decision, Math.log(life), brevity, Math.log(2)) : -1;
        int favourite = lasting >= 0 ? lasting : best(at, decision, TRIED_LEAD, cost, 0);
        for (double[] fixed :
            favourite < 0 ? List.<double[]>of() : List.of(policy.centre, policy.min, policy.max)) {
          Arrays.fill(
              fixed,
              favourite,
              favourite + decision.size(),
              lasting >= 0 ? Math.log(life) : KEPT_LEAD);
        }
      }
      at += decision.width();
    }
  }

  /** Where the choice stands whose lead lowers a measure most, by a margin at least; −1 if none. */
  private int best(int at, Decision decision, double lead, DoubleSupplier measure, double margin) {
    double least = measure.getAsDouble() - margin;
    int best = -1;
    for (int from = at; from < at + decision.width(); from += decision.size()) {
      Arrays.fill(policy.centre, from, from + decision.size(), lead);
      double value = measure.getAsDouble();
      best = value < least ? from : best;
      least = Math.min(least, value);
      Arrays.fill(policy.centre, from, from + decision.size(), 0);
    }
    return best;
  }
}
