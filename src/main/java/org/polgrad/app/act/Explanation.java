package org.polgrad.app.act;

import java.util.List;
import org.polgrad.core.support.Place;
import org.polgrad.simulate.improve.DecisionCosts;

/**
 * Why a policy decides as it does in one state.
 *
 * @param typical its decisions where every input has its typical value
 * @param binding the bounds and the constraints that hold the decisions, in words
 */
record Explanation(
    Place place,
    double[] state,
    double[] decisions,
    double[] typical,
    List<String> binding,
    List<Attribution.Share> inputs,
    List<DecisionCosts.Alternative> alternatives) {}
