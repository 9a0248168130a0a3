package org.polgrad.model.problem;

import static org.polgrad.core.graph.Nodes.clip;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.exp;
import static org.polgrad.core.graph.Nodes.log;
import static org.polgrad.core.graph.Nodes.max;
import static org.polgrad.core.graph.Nodes.neg;
import static org.polgrad.core.graph.Nodes.noise;
import static org.polgrad.core.graph.Nodes.sub;

import org.polgrad.core.distribution.Exponential;
import org.polgrad.core.distribution.Normal;
import org.polgrad.core.distribution.Uniform;
import org.polgrad.core.graph.Graphs;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Rewriter;
import org.polgrad.core.random.Distribution;

/** A problem on the mirror images of its draws: where one path is lucky, its image is not. */
public final class Antithetic {
  /** Keeps the image of a very small or very large exponential draw finite in float32. */
  private static final double TINY = 1e-7;

  private Antithetic() {}

  /** Whether some draw has an image, as the others are drawn anew. Risk needs single paths. */
  public static boolean applies(Problem problem) {
    return !problem.isBlackBox()
        && problem.objective().risk().isAdditive()
        && Graphs.find(Op.NOISE, problem.outputs()).stream()
            .anyMatch(leaf -> image(leaf).op() != Op.NOISE);
  }

  public static Problem of(Problem problem) {
    return problem.map(mirror());
  }

  /** Puts each draw's image in its place. */
  public static Rewriter mirror() {
    return new Rewriter((original, copy) -> copy.op() == Op.NOISE ? image(copy) : copy);
  }

  private static Node image(Node leaf) {
    Distribution kind = leaf.noise().elements().get(0);
    if (kind instanceof Normal) {
      return neg(leaf);
    }
    if (kind instanceof Uniform) {
      return clip(sub(Nodes.ONE, leaf), constant(TINY), constant(1 - TINY));
    }
    return kind instanceof Exponential
        ? neg(log(max(sub(Nodes.ONE, exp(neg(leaf))), constant(TINY))))
        : noise(leaf.noise().elements(), "image of " + leaf.noise().stream());
  }
}
