package org.polgrad.learn.optimizer;

import java.util.function.IntToDoubleFunction;
import org.polgrad.engine.Workspace;

/**
 * Steps against the gradient in a workspace.
 *
 * @param rates the part of each update's rate that is known in advance
 */
public record GradientDescent(
    UpdateRule rule, Workspace.Stepper stepper, IntToDoubleFunction rates, Shortening shortening)
    implements WeightUpdate {
  /** What a gradient is multiplied by, from its norm and the typical one. */
  public interface Shortening {
    double of(int update, double norm, double typical);
  }

  @Override
  public double norm() {
    return stepper.measure();
  }

  @Override
  public void apply(int update, double norm, double typicalNorm) {
    stepper.step(rule.knobs(rates.applyAsDouble(update), shortening.of(update, norm, typicalNorm)));
  }

  @Override
  public double rate(int update) {
    return rates.applyAsDouble(update) * rule.lastShare(stepper);
  }

  @Override
  public double[] state() {
    return stepper.state();
  }

  @Override
  public void setState(double[] state) {
    stepper.setState(state);
  }
}
