package org.polgrad.engine.simd;

import static org.polgrad.engine.simd.Lanes.WIDTH;

import java.util.ArrayList;
import java.util.List;
import org.polgrad.core.graph.Arithmetic;
import org.polgrad.core.graph.Derivatives;
import org.polgrad.core.graph.Op;

/** Adds up the terms of the weights' gradient, over the periods and tiles of one thread. */
final class GradientSums {
  /**
   * A kernel adds so many periods or items at once, while its sums stay in registers. This sets the
   * order of the additions, so in float64 too it would change the last bits if it followed the
   * vectors' width.
   */
  static final int AT_ONCE = 8;

  private record Bound(TileProgram.Term term, int[] positions) {}

  private record Product(TileProgram.Term term, int[] positions, Lanes.OuterSum sum) {}

  private final Lanes lanes;
  private final Cursor cursor;
  private final int[] periodSteps;
  private final Steps addPlain;
  private final List<Bound> plain = new ArrayList<>();
  private final List<Bound> indexed = new ArrayList<>();
  private final List<Product> products = new ArrayList<>();

  /** Takes the cells between two periods' copies of each region. */
  GradientSums(
      TileProgram.Term[] terms, Lanes lanes, Cursor cursor, Kernels kernels, int[] periodSteps) {
    this.lanes = lanes;
    this.cursor = cursor;
    this.periodSteps = periodSteps;
    addPlain = new Steps(lanes, cursor);
    for (TileProgram.Term term : terms) {
      int[] positions = kernels.positions(term.parameter());
      if (term.form() == Derivatives.Form.PLAIN) {
        plain.add(new Bound(term, positions));
        addPlain.add(Op.ADD, term.sum(), term.sum(), term.adjoint());
      } else if (term.form() == Derivatives.Form.INDEXED) {
        indexed.add(new Bound(term, positions));
      } else {
        int rows = term.adjoint().length / term.items();
        products.add(new Product(term, positions, lanes.outerSum(rows, positions.length / rows)));
      }
    }
  }

  /**
   * Adds the current period's terms.
   *
   * @param ringed how many periods from this one on wait in the ring and are due
   */
  void add(int ringed, double[] gradient) {
    addPlain.run();
    for (int i = 0; i < indexed.size(); i++) {
      addIndexed(indexed.get(i).term(), indexed.get(i).positions(), gradient);
    }
    for (int i = 0; i < products.size(); i++) {
      addProducts(products.get(i).term(), products.get(i).sum(), ringed);
    }
  }

  private void addIndexed(TileProgram.Term term, int[] positions, double[] gradient) {
    for (int row = 0; row < term.adjoint().length; row++) {
      int adjoint = cursor.address(term.adjoint()[row]);
      int index = cursor.address(term.operand()[row]);
      for (int lane = 0; lane < WIDTH; lane++) {
        gradient[positions[Arithmetic.index(lanes.get(index + lane), positions.length)]] +=
            lanes.get(adjoint + lane);
      }
    }
  }

  private void addProducts(TileProgram.Term term, Lanes.OuterSum sum, int ringed) {
    int items = term.items();
    int left = cursor.address(term.adjoint()[0]);
    int right = cursor.address(term.operand()[0]);
    int leftItem = term.adjoint().length / items * WIDTH;
    int rightItem = term.operand().length / items * WIDTH;
    if (!term.isRinged()) {
      for (int item = 0, count; item < items; item += count) {
        count = items - item < 2 * AT_ONCE ? items - item : AT_ONCE;
        sum.add(left + item * leftItem, leftItem, right + item * rightItem, rightItem, count);
      }
      return;
    }
    int leftStep = periodSteps[Slot.region(term.adjoint()[0])];
    int rightStep = periodSteps[Slot.region(term.operand()[0])];
    for (int item = 0; item < items && ringed > 0; item++) {
      sum.add(left + item * leftItem, leftStep, right + item * rightItem, rightStep, ringed);
    }
  }

  /** Moves the sums of the tiles run so far into a gradient. */
  void drain(double[] gradient) {
    for (int i = 0; i < products.size(); i++) {
      products.get(i).sum().drain(gradient, products.get(i).positions());
    }
    for (int i = 0; i < plain.size(); i++) {
      int[] positions = plain.get(i).positions();
      for (int row = 0; row < positions.length; row++) {
        gradient[positions[row]] += takeTotal(cursor.address(plain.get(i).term().sum()[row]));
      }
    }
  }

  private double takeTotal(int address) {
    double even = 0;
    double odd = 0;
    for (int lane = 0; lane < WIDTH; lane += 2) {
      even += lanes.get(address + lane);
      odd += lanes.get(address + lane + 1);
    }
    lanes.fillRow(address, 0);
    return even + odd;
  }
}
