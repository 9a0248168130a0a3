package org.polgrad.learn.algorithm;

import java.util.List;
import org.polgrad.core.yaml.Registry;

/** The estimators that a config can name. */
public final class Algorithms {
  public static final Registry<Algorithm> TYPES =
      new Registry<>(
          List.of(
              Pathwise.TYPE,
              Forward.TYPE,
              Reinforce.TYPE,
              HeadCredit.TYPE,
              Relaxation.TYPE,
              Regenerative.TYPE,
              Imitation.TYPE,
              Differences.FINITE_DIFFERENCE,
              Differences.SPSA,
              Fibonacci.TYPE,
              KnowledgeGradient.TYPE,
              MonteCarlo.TYPE,
              CrossEntropy.TYPE,
              HeadCredit.PAIRED,
              HeadCredit.ALL_ACTIONS));

  private Algorithms() {}
}
