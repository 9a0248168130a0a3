package org.polgrad;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.yaml.Shape.Plain.NUMBER;
import static org.polgrad.core.yaml.Shape.key;
import static org.polgrad.core.yaml.Shape.keys;

import java.util.List;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.yaml.Entry;
import org.polgrad.core.yaml.Registry;
import org.polgrad.model.policy.Body;
import org.polgrad.model.policy.Form;
import org.polgrad.model.policy.Parameter;
import org.polgrad.model.policy.Scaling;

/** A form of policy that the product does not ship: a polynomial in a state of one number. */
record PolynomialForm(Node features, Parameter coefficients) implements Body {
  static final Registry.Type<Form> TYPE =
      new Registry.Type<>(
          "polynomial", PolynomialForm::read, keys(key("degree", NUMBER, "The highest power.")));

  private static Form read(Entry policy) {
    int degree = policy.get("degree").integer(0, 9);
    return (problem, spec) ->
        new PolynomialForm(problem.state(), Parameter.free("coefficients", degree + 1));
  }

  @Override
  public List<Parameter> parameters() {
    return List.of(coefficients);
  }

  @Override
  public Node proposal(Scaling scaling) {
    Node state = scaling.features().standardise(features);
    Node value = Nodes.ZERO;
    for (int i = 0; i < coefficients.node().size(); i++) {
      value = add(mul(value, state), slice(coefficients.node(), i, 1));
    }
    return scaling.decisions().restore(value);
  }

  @Override
  public double[] initialWeights(long key) {
    return new double[coefficients.node().size()];
  }

  @Override
  public double rateShare(boolean pathwise) {
    return FEW_WEIGHTS_RATE;
  }
}
