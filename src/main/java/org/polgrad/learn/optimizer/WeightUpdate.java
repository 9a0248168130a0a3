package org.polgrad.learn.optimizer;

/** Changes the weights after an estimate: by a gradient step, or to a search's next point. */
public interface WeightUpdate {
  /** The length of what the last estimate proposes. */
  double norm();

  void apply(int update, double norm, double typicalNorm);

  /** The rate of an update that has just been applied. */
  default double rate(int update) {
    return 1;
  }

  /** A copy of what it keeps between updates. */
  default double[] state() {
    return new double[0];
  }

  default void setState(double[] state) {}
}
