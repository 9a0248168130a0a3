package org.polgrad.policy;

/** The units in which a policy sees its features and makes its decisions. */
public record Scaling(Scale features, Scale decisions) {
  /** The scaling that changes nothing. */
  public static Scaling none(PolicyModel model) {
    return new Scaling(
        Scale.unit(model.body().features().size()), Scale.unit(model.problem().width()));
  }
}
