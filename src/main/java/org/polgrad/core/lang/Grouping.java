package org.polgrad.core.lang;

import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.sumBlocks;

import java.util.Arrays;
import java.util.List;
import org.polgrad.core.graph.Items;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.Shapes;
import org.polgrad.core.graph.Source;
import org.polgrad.core.graph.Value;
import org.polgrad.core.support.Text;

/**
 * A table's column, taken as the group that each row belongs to.
 *
 * @param rows the table's items
 * @param groups the column's different cells, in order of first appearance
 * @param members each row's position among those
 */
public record Grouping(Items rows, Items groups, int[] members) {
  /** Adds up the rows of a value by group. */
  Value total(Value given, Source source) {
    Shapes shapes = new Shapes(source);
    Value value =
        given.rank() == 0
            ? Value.vector(fill(given.node(), members.length))
            : given.inOrderOf(rows, 0, shapes::unmatched);
    if (value.rows() != members.length) {
      throw source.error(
          "'by' has " + members.length + " rows, and what it divides is " + value.describe(),
          "Maybe give it the table's name as its 'size'.");
    }
    int width = value.size() / members.length;
    int block = groups.size() * width;
    int[] counts = new int[groups.size()];
    Arrays.stream(members).forEach(group -> counts[group]++);
    long size = (long) Arrays.stream(counts).max().orElseThrow() * block;
    shapes.limit(size);
    int[] layout = new int[(int) size];
    Arrays.fill(layout, value.size());
    for (int row = 0; row < members.length; row++) {
      int at = --counts[members[row]] * block + members[row] * width;
      for (int column = 0; column < width; column++) {
        layout[at + column] = row * width + column;
      }
    }
    Node sums = sumBlocks(pick(concat(value.node(), Nodes.ZERO), layout), block);
    return value.rank() == 1
        ? Value.vector(sums).named(List.of(groups))
        : Value.matrix(sums, groups.size(), width).named(List.of(groups, value.items(1)));
  }

  /** For each row, where its group stands among some items. */
  Value positionsIn(Items items, Source source) {
    int[] positions = groups.positionsIn(items);
    for (int group = 0; group < positions.length; group++) {
      if (positions[group] < 0) {
        String name = groups.label(group);
        throw source.error(
            "what is looked up has no item " + Text.quote(name),
            Text.suggest(name, items.labels()));
      }
    }
    return Value.vector(constant(Arrays.stream(members).mapToDouble(i -> positions[i]).toArray()))
        .named(List.of(rows));
  }
}
