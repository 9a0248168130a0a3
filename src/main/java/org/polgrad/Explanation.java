package org.polgrad;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Why a policy decides as it does in some states.
 *
 * @param text what {@code explain} prints
 * @param json everything, as {@code explain --json} prints it
 */
public record Explanation(List<Row> rows, String text, String json) {
  /**
   * One state. A decision is a {@code Double}, or the name of a choice.
   *
   * @param typical the decisions where every input has its typical value
   * @param binding the bounds and the constraints that hold the decisions, in words
   */
  public record Row(
      Map<String, Object> decisions,
      Map<String, Object> typical,
      List<String> binding,
      List<Input> inputs,
      List<Alternative> alternatives) {}

  /** An input, and how far it moved each decision from the typical one. */
  public record Input(String name, Map<String, Double> effects) {}

  /** Other decisions, and their extra cost over the future with its interval, if that is finite. */
  public record Alternative(
      Map<String, Object> decisions, @Nullable Double cost, List<@Nullable Double> interval) {}

  @Override
  public String toString() {
    return text;
  }
}
