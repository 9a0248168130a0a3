package org.polgrad.model.constraint;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.sumBlocks;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.polgrad.core.graph.Node;

/**
 * Rows with constant weights that share no variable, so that all of them can be worked on at once.
 */
final class DisjointRows {
  private final int count;

  /**
   * Entry k × count + i is the k-th variable of row i. A short row is padded with weights of zero.
   */
  private final int[] members;

  private final Node weights;

  /** Each variable's row, or the count for one that is in none. */
  private final int[] owners;

  private final Node limits;

  private DisjointRows(Group group, List<Row> rows) {
    count = rows.size();
    members =
        new int[count * rows.stream().mapToInt(row -> row.variables().length).max().orElseThrow()];
    owners = new int[group.size()];
    Arrays.fill(owners, count);
    double[] padded = new double[members.length];

    for (int i = 0; i < count; i++) {
      int[] variables = group.positions(rows.get(i));
      for (int k = 0; k < variables.length; k++) {
        members[k * count + i] = variables[k];
        owners[variables[k]] = i;
        padded[k * count + i] = rows.get(i).coefficients().values()[k];
      }
    }
    weights = constant(padded);

    limits = concat(rows, Row::limit);
  }

  /** Each row joins the first set that it shares nothing with. */
  static List<DisjointRows> of(Group group) {
    List<List<Row>> sets = new ArrayList<>();
    List<BitSet> taken = new ArrayList<>();
    for (Row row : group.rows()) {
      BitSet own = new BitSet();
      Arrays.stream(row.variables()).forEach(own::set);
      int at = (int) taken.stream().takeWhile(own::intersects).count();
      if (at == sets.size()) {
        sets.add(new ArrayList<>());
        taken.add(new BitSet());
      }
      sets.get(at).add(row);
      taken.get(at).or(own);
    }
    return sets.stream().map(rows -> new DisjointRows(group, rows)).toList();
  }

  Node limits() {
    return limits;
  }

  /** Each row's weighted sum. */
  Node totals(Node point) {
    return sumBlocks(mul(pick(point, members), weights), count);
  }

  /** Each variable gets its row's value, and one in none of the rows gets the other. */
  Node perVariable(Node perRow, Node otherwise) {
    boolean covers = Arrays.stream(owners).allMatch(owner -> owner < count);
    return pick(covers ? perRow : concat(perRow, otherwise), owners);
  }
}
