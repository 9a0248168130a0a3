package org.polgrad.core.lang;

import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.atMost;
import static org.polgrad.core.graph.Nodes.clip;
import static org.polgrad.core.graph.Nodes.concat;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.cumsum;
import static org.polgrad.core.graph.Nodes.div;
import static org.polgrad.core.graph.Nodes.equal;
import static org.polgrad.core.graph.Nodes.extreme;
import static org.polgrad.core.graph.Nodes.fill;
import static org.polgrad.core.graph.Nodes.less;
import static org.polgrad.core.graph.Nodes.map;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.not;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.positionOf;
import static org.polgrad.core.graph.Nodes.range;
import static org.polgrad.core.graph.Nodes.round;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.sqrt;
import static org.polgrad.core.graph.Nodes.square;
import static org.polgrad.core.graph.Nodes.sub;
import static org.polgrad.core.graph.Nodes.sum;
import static org.polgrad.core.graph.Nodes.sumBlocks;
import static org.polgrad.core.graph.Nodes.where;
import static org.polgrad.core.graph.Nodes.zeros;

import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.distribution.DrawFunction;
import org.polgrad.core.graph.Items;
import org.polgrad.core.graph.Node;
import org.polgrad.core.graph.Nodes;
import org.polgrad.core.graph.NormalCdf;
import org.polgrad.core.graph.Op;
import org.polgrad.core.graph.Shapes;
import org.polgrad.core.graph.Sorting;
import org.polgrad.core.graph.Source;
import org.polgrad.core.graph.Value;
import org.polgrad.core.support.Text;

/** The operators and functions of the language, apart from draws. */
final class Functions {
  private record Elementwise(int arity, Function<List<Node>, Node> build) {}

  /** Operations that are functions of one argument under their own names. */
  private static final Set<Op> UNARY =
      EnumSet.of(
          Op.ABS,
          Op.SQRT,
          Op.EXP,
          Op.LOG,
          Op.SIN,
          Op.COS,
          Op.TANH,
          Op.SIGMOID,
          Op.SOFTPLUS,
          Op.FLOOR);

  /** The other names, for suggestions. */
  private static final String OTHERS =
      "round ceil normcdf min max argmin argmax norm clip mod if sum mean dot sort cumsum concat"
          + " zeros ones arange eye diag onehot transpose reshape interpolate window quantile";

  private static final int MAX_KNOTS = 10_000;

  private final Source source;
  private final Shapes shapes;

  Functions(Source source) {
    this.source = source;
    this.shapes = new Shapes(source);
  }

  Value apply(String name, List<Value> args) {
    Elementwise function = elementwise(name);
    if (function != null) {
      return shapes.broadcast(name, expect(source, name, args, function.arity()), function.build());
    }
    return switch (name) {
      case "min" -> extremum(name, Op.MIN, args);
      case "max" -> extremum(name, Op.MAX, args);
      case "argmin" -> Value.scalar(positionOf(Op.MIN, filled(name, args).node()));
      case "argmax" -> Value.scalar(positionOf(Op.MAX, filled(name, args).node()));
      case "norm" -> Value.scalar(sqrt(sum(square(only(name, args).node()))));
      case "sum" -> total(name, args);
      case "mean" -> {
        Value total = total(name, args);
        yield total.with(
            div(
                total.node(),
                constant((double) filled(name, args.subList(0, 1)).size() / total.size())));
      }
      case "reshape" -> reshape(expect(source, name, args, 3));
      case "sort" -> sort(only(name, args));
      case "cumsum" -> Value.vector(cumsum(only(name, args).node()));
      case "concat" -> Value.vector(shapes.join(args));
      case "zeros" -> Value.vector(zeros(length(name, args)));
      case "ones" -> Value.vector(fill(Nodes.ONE, length(name, args)));
      case "arange" -> Value.vector(range(0, length(name, args)));
      case "eye" -> shapes.diagonal(fill(Nodes.ONE, length(name, args)));
      case "diag" -> shapes.diagonal(only(name, args).node());
      case "transpose" -> shapes.transpose(only(name, args));
      case "@" -> shapes.multiply(args.get(0), args.get(1));
      case "dot" -> dot(expect(source, name, args, 2));
      case "onehot" -> onehot(expect(source, name, args, 2));
      case "interpolate" -> interpolate(expect(source, name, args, 3));
      default -> {
        Set<String> known = new TreeSet<>(List.of(OTHERS.split(" ")));
        UNARY.forEach(op -> known.add(Text.word(op)));
        DrawFunction.ALL.forEach(draw -> known.add(draw.name()));
        throw source.error(
            "the function '" + name + "' is unknown", Text.suggestOrListAll(name, known));
      }
    };
  }

  static List<Value> expect(Source source, String name, List<Value> args, int arity) {
    if (args.size() != arity) {
      throw source.error(
          name + " takes " + arity + " argument(s), not " + args.size(),
          "Maybe a comma or a bracket is misplaced.");
    }
    return args;
  }

  private static @Nullable Elementwise elementwise(String name) {
    return switch (name) {
      case "negate" -> unary(Nodes::neg);
      case "not" -> unary(Nodes::not);
      case "round" -> unary(Nodes::round);
      case "normcdf" -> unary(NormalCdf::of);
      case "ceil" -> unary(Nodes::ceil);
      case "+" -> binary(Nodes::add);
      case "-" -> binary(Nodes::sub);
      case "*" -> binary(Nodes::mul);
      case "/" -> binary(Nodes::div);
      case "^" -> binary(Functions::power);
      case "<" -> binary(Nodes::less);
      case "<=" -> binary(Nodes::atMost);
      case ">" -> binary((a, b) -> less(b, a));
      case ">=" -> binary((a, b) -> atMost(b, a));
      case "==" -> binary(Nodes::equal);
      case "!=" -> binary((a, b) -> not(equal(a, b)));
      case "and" -> binary((a, b) -> not(add(not(a), not(b))));
      case "or" -> binary((a, b) -> not(mul(not(a), not(b))));
      case "mod" -> binary(Nodes::mod);
      case "clip" -> new Elementwise(3, x -> clip(x.get(0), x.get(1), x.get(2)));
      case "if" -> new Elementwise(3, x -> where(x.get(0), x.get(1), x.get(2)));
      default -> {
        Op op =
            UNARY.stream().filter(each -> Text.word(each).equals(name)).findFirst().orElse(null);
        yield op == null ? null : unary(x -> map(op, x));
      }
    };
  }

  private static Elementwise unary(UnaryOperator<Node> build) {
    return new Elementwise(1, x -> build.apply(x.get(0)));
  }

  private static Elementwise binary(BinaryOperator<Node> build) {
    return new Elementwise(2, x -> build.apply(x.get(0), x.get(1)));
  }

  /** Small powers become products, which are faster and show a quadratic for what it is. */
  private static Node power(Node base, Node exponent) {
    if (exponent.isAll(1)) {
      return base;
    }
    if (exponent.isAll(2)) {
      return square(base);
    }
    if (exponent.isAll(3)) {
      return mul(square(base), base);
    }
    if (exponent.isAll(4)) {
      return square(square(base));
    }
    return exponent.isAll(0.5) ? sqrt(base) : map(Op.POW, base, exponent);
  }

  private Value only(String name, List<Value> args) {
    return expect(source, name, args, 1).get(0);
  }

  private Value filled(String name, List<Value> args) {
    Value vector = only(name, args);
    if (vector.size() == 0) {
      throw source.error(
          name + " of an empty vector has no value", "Maybe a size or a slice is wrong.");
    }
    return vector;
  }

  private int length(String name, List<Value> args) {
    return only(name, args).count(source, "the size");
  }

  private Value extremum(String name, Op op, List<Value> args) {
    if (args.size() < 2) {
      return Value.scalar(extreme(op, filled(name, args).node()));
    }
    return shapes.broadcast(
        name, args, nodes -> nodes.stream().reduce((a, b) -> map(op, a, b)).orElseThrow());
  }

  /** Of all elements, or along an axis: 0 adds up the rows, and 1 the columns. */
  private Value total(String name, List<Value> args) {
    if (args.size() != 2) {
      return Value.scalar(sum(only(name, args).node()));
    }
    Value whole = args.get(0);
    int axis = args.get(1).wholeNumber(source, "the axis");
    if (axis < -whole.rank() || axis >= whole.rank()) {
      throw source.error(
          whole.describe() + " has no axis " + axis,
          "A matrix has the axes 0 and 1; maybe leave the axis out.");
    }
    if (whole.rank() == 1) {
      return Value.scalar(sum(whole.node()));
    }
    Value stacked = Math.floorMod(axis, 2) == 0 ? whole : shapes.transpose(whole);
    return Value.vector(
            whole.size() == 0
                ? zeros(stacked.columns())
                : sumBlocks(stacked.node(), stacked.columns()))
        .named(List.of(stacked.items(1)));
  }

  /** A matrix has each of its rows sorted. */
  private Value sort(Value value) {
    int width = value.rank() == 2 ? Math.max(1, value.columns()) : Math.max(1, value.size());
    return value
        .named(value.rank() == 2 ? List.of(value.items(0), Items.NONE) : List.of())
        .with(
            concat(
                IntStream.range(0, value.size() / width)
                    .mapToObj(row -> Sorting.sort(slice(value.node(), row * width, width)))
                    .toList()));
  }

  private Value reshape(List<Value> args) {
    int rows = args.get(1).count(source, "the number of rows");
    int columns = args.get(2).count(source, "the number of columns");
    if ((long) rows * columns != args.get(0).size()) {
      throw source.error(
          args.get(0).describe() + " does not fill " + rows + " rows of " + columns,
          "Maybe a size is wrong.");
    }
    return Value.matrix(args.get(0).node(), rows, columns);
  }

  private Value dot(List<Value> args) {
    return args.get(0).rank() == 0 || args.get(1).rank() == 0
        ? apply("*", args)
        : shapes.multiply(args.get(0), args.get(1));
  }

  /** A vector of positions gives a row for each. */
  private Value onehot(List<Value> args) {
    Value positions = args.get(0);
    int size = args.get(1).count(source, "the size");
    if (positions.rank() == 2) {
      throw source.error(
          "onehot's position is " + positions.describe(),
          "It must be one number, or a vector of them.");
    }
    Node whole = round(positions.node());
    if (positions.size() == 1) {
      return Value.vector(equal(whole, range(0, size)));
    }
    shapes.limit((long) positions.size() * size);
    int cells = positions.size() * size;
    return Value.matrix(
            equal(pick(whole, cells, i -> i / size), pick(range(0, size), cells, i -> i % size)),
            positions.size(),
            size)
        .named(List.of(positions.items(0), Items.NONE));
  }

  /** ys[0] plus each segment's slope times the part of the segment that lies below x. */
  private Value interpolate(List<Value> args) {
    double[] xs = args.get(1).constants(source, "interpolate's xs");
    Node ys = args.get(2).node();
    int segments = xs.length - 1;
    if (segments < 0 || xs.length > MAX_KNOTS || ys.size() != xs.length) {
      throw source.error(
          "interpolate has " + xs.length + " xs and " + ys.size() + " ys",
          "It needs as many of each, from 1 to " + MAX_KNOTS + ".");
    }
    for (int i = 0; i < segments; i++) {
      if (xs[i] >= xs[i + 1]) {
        throw source.error(
            "interpolate's xs do not increase at " + Text.number(xs[i + 1]), "Maybe sort them.");
      }
    }
    Node x = args.get(0).node();
    int points = x.size();
    shapes.limit((long) points * segments);
    Node low = slice(args.get(1).node(), 0, segments);
    Node width = sub(slice(args.get(1).node(), 1, segments), low);
    Node slope = div(sub(slice(ys, 1, segments), slice(ys, 0, segments)), width);
    UnaryOperator<Node> perPoint = each -> pick(each, points * segments, i -> i / points);
    Node covered =
        clip(
            sub(pick(x, points * segments, i -> i % points), perPoint.apply(low)),
            Nodes.ZERO,
            perPoint.apply(width));
    return args.get(0)
        .with(add(slice(ys, 0, 1), sumBlocks(mul(perPoint.apply(slope), covered), points)));
  }
}
