package org.polgrad.model.problem;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.clip;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.noise;
import static org.polgrad.core.graph.Nodes.round;

import org.polgrad.core.distribution.Uniform;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Value;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;

/**
 * The values of a constant for which one policy is trained.
 *
 * @param value the one that is tested, and that holds unless a caller gives another
 * @param integer whether it takes whole values only
 */
public record ConstantRange(double value, double low, double high, boolean integer) {
  /** A network is least exact at the edges of what it has met, so each end gets this share more. */
  private static final double AT_AN_END = 0.1;

  public boolean holds(double other) {
    return low <= other && other <= high;
  }

  /** What a caller is told of a value outside. */
  public String warning(String name, double other) {
    return Text.format(
        "'%s' is %s, outside the range from %s to %s that the policy was trained for, so its"
            + " decisions may be poor. Maybe train it for a wider range.",
        name, Text.number(other), Text.number(low), Text.number(high));
  }

  /** In training it is a state, drawn for each path and never changed. */
  State asState(String name, Place place, Value variable) {
    Node share = noise(new Uniform(), 1, "range of " + name);
    double margin = integer ? Math.max(0.5, AT_AN_END * (high - low)) : AT_AN_END * (high - low);
    Node drawn = add(constant(low - margin), mul(share, high - low + 2 * margin));
    Node initial = clip(integer ? round(drawn) : drawn, constant(low), constant(high));
    return new State(
        name,
        place,
        variable,
        initial,
        variable.node(),
        integer,
        constant(low),
        constant(high),
        null,
        false,
        this);
  }
}
