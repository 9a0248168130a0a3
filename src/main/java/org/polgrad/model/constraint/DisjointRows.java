package org.polgrad.model.constraint;

import static org.polgrad.core.graph.Nodes.abs;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.div;
import static org.polgrad.core.graph.Nodes.extremeOfBlocks;
import static org.polgrad.core.graph.Nodes.less;
import static org.polgrad.core.graph.Nodes.max;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.not;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.relu;
import static org.polgrad.core.graph.Nodes.square;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.sumBlocks;
import static org.polgrad.core.graph.Nodes.where;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Op;

/**
 * Rows with constant weights that share no variable, so that all of them can be worked on at once.
 */
final class DisjointRows {
  /** Keeps an empty row from dividing zero by zero, in float32 too when it is squared. */
  private static final double TINY = 1e-15;

  private final int count;

  /**
   * Entry k × count + i is the k-th variable of row i. A short row is padded with weights of zero.
   */
  private final int[] members;

  private final Node weights;

  /** Each variable's row, or the count for one that is in none. */
  private final int[] owners;

  private final Node ownWeights;

  /** What each row has left when its variables are on their lower bounds. */
  private final Node rooms;

  DisjointRows(Group group, List<Row> rows) {
    count = rows.size();
    members =
        new int[count * rows.stream().mapToInt(row -> row.variables().length).max().orElseThrow()];
    owners = new int[group.size()];
    Arrays.fill(owners, count);
    double[] padded = new double[members.length];
    double[] own = new double[group.size()];
    Arrays.fill(own, 1);
    for (int i = 0; i < count; i++) {
      int[] variables = group.positions(rows.get(i));
      for (int k = 0; k < variables.length; k++) {
        members[k * count + i] = variables[k];
        owners[variables[k]] = i;
        padded[k * count + i] = rows.get(i).coefficients().values()[k];
        own[variables[k]] = padded[k * count + i];
      }
    }
    weights = constant(padded);
    ownWeights = constant(own);
    rooms = relu(sub(concat(rows, Row::limit), totals(group.low())));
  }

  /** Each row but a hub joins the first set that it shares nothing with. */
  static List<DisjointRows> of(Group group) {
    List<List<Row>> sets = new ArrayList<>();
    List<BitSet> taken = new ArrayList<>();
    for (Row row : group.rows().stream().filter(each -> !Hubs.isHub(each)).toList()) {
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

  /** By how much amounts above the lower bounds overdraw each row. */
  Node excess(Node wanted) {
    return sub(totals(wanted), rooms);
  }

  /** The share of such an amount that each variable's row has room for. */
  Node share(Node wanted) {
    Node load = totals(wanted);
    return perVariable(
        where(less(rooms, load), div(rooms, max(load, constant(TINY))), Nodes.ONE), Nodes.ONE);
  }

  /** Cuts one side of each hub, its inflows for 1 or its outflows for −1, down to the other. */
  Node balanced(Node flows, int side) {
    Node cut = less(Nodes.ZERO, mul(ownWeights, side));
    Node own = abs(totals(mul(flows, cut)));
    Node other = abs(totals(mul(flows, not(cut))));
    Node shares = where(less(other, own), div(other, max(own, constant(TINY))), Nodes.ONE);
    return mul(flows, where(cut, perVariable(shares, Nodes.ONE), Nodes.ONE));
  }

  /** Cuts amounts in proportion until each set's rows hold. A cut breaks no other row. */
  static Node cut(List<DisjointRows> sets, Node wanted) {
    Node given = wanted;
    for (DisjointRows rows : sets) {
      given = mul(given, rows.share(given));
    }
    return given;
  }

  /** Each row's weighted sum. */
  Node totals(Node point) {
    return sumBlocks(mul(pick(point, members), weights), count);
  }

  /**
   * How fast each row's sum falls with its price, while only the marked variables give way. With
   * none marked it is as if the heaviest did.
   */
  Node slopes(Node marked) {
    Node squares = square(weights);
    return max(
        sumBlocks(mul(pick(marked, members), squares), count),
        extremeOfBlocks(Op.MAX, squares, count));
  }

  /** What a price on each row takes from each variable. */
  Node charged(Node prices) {
    return mul(perVariable(prices, Nodes.ZERO), ownWeights);
  }

  /** Each variable gets its row's value, and one in none of the rows gets the other. */
  Node perVariable(Node perRow, Node otherwise) {
    boolean covers = Arrays.stream(owners).allMatch(owner -> owner < count);
    return pick(covers ? perRow : concat(perRow, otherwise), owners);
  }
}
