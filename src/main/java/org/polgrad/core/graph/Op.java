package org.polgrad.core.graph;

/** The operations of the graph. Policy files store these names: never rename one. */
public enum Op {
  /** Fixed numbers. */
  CONST(Kind.LEAF),
  /** A value that differs between paths: a state, a decision, the period. */
  INPUT(Kind.LEAF),
  /** Trainable numbers, shared by all paths. */
  PARAM(Kind.LEAF),
  /** Numbers that the caller sets for each batch, shared by all paths. */
  KNOB(Kind.LEAF),
  /** A fresh random draw. */
  NOISE(Kind.LEAF),
  /** Rows of recorded data, counted from the current one. */
  DATA(Kind.LEAF),

  /** Its argument, tagged with the config expression that it came from. */
  LABEL(Kind.SMOOTH),
  /** Its argument, with no gradient. */
  DETACH(Kind.FLAT),
  NEG(Kind.SMOOTH),
  ABS(Kind.SMOOTH),
  SQRT(Kind.PARTIAL),
  EXP(Kind.PARTIAL),
  LOG(Kind.PARTIAL),
  SIN(Kind.SMOOTH),
  COS(Kind.SMOOTH),
  TANH(Kind.SMOOTH),
  SIGMOID(Kind.SMOOTH),
  SOFTPLUS(Kind.SMOOTH),
  RELU(Kind.SMOOTH),
  FLOOR(Kind.FLAT),
  /** To the nearest whole number; a half goes to the even one. */
  ROUND(Kind.FLAT),
  ADD(Kind.SMOOTH),
  SUB(Kind.SMOOTH),
  MUL(Kind.SMOOTH),
  DIV(Kind.SMOOTH),
  POW(Kind.PARTIAL),
  MIN(Kind.SMOOTH),
  MAX(Kind.SMOOTH),
  LT(Kind.FLAT),
  LE(Kind.FLAT),
  EQ(Kind.FLAT),
  /** (c, a, b): a where c is not zero, else b. */
  IF(Kind.SMOOTH),
  /** (a, b, g): the part of the gradient g of max(a, b) that goes to a. A tie gives half. */
  SHARE(Kind.FLAT),
  /** (mean, u): the Poisson quantile. */
  POISSON(Kind.COUNT),
  /** (n, p, u): the binomial quantile. */
  BINOMIAL(Kind.COUNT),

  /** The elements at fixed indices. */
  PICK(Kind.STRUCTURE),
  CONCAT(Kind.STRUCTURE),
  /** Adds up the argument's consecutive blocks of the result's size. */
  SUM(Kind.STRUCTURE),
  /**
   * (W, x) or (W, x, b): W x + b, where W is row-major and W and b are constants or parameters. If
   * x holds several items' vectors, so does the result.
   */
  DENSE(Kind.STRUCTURE),
  /** (W, g): the transpose of W times g. */
  DENSE_BACK(Kind.STRUCTURE),
  /** (v, k): the elements at computed indices, which are rounded and clamped. */
  GATHER(Kind.STRUCTURE),
  /** (g, k): zeros, with each element of g added at its index. */
  SCATTER(Kind.STRUCTURE),
  /** A Java function of one vector, with no derivative. */
  CALL(Kind.STRUCTURE),
  /** A user's function on DJL arrays. */
  TENSOR(Kind.STRUCTURE);

  private enum Kind {
    LEAF,
    SMOOTH,
    /** Smooth, but not finite for some finite arguments. */
    PARTIAL,
    FLAT,
    /** Flat, and NaN for parameters out of range. */
    COUNT,
    STRUCTURE
  }

  private final Kind kind;

  Op(Kind kind) {
    this.kind = kind;
  }

  public boolean isLeaf() {
    return kind == Kind.LEAF;
  }

  /** Whether it works element by element, repeating any argument of size one. */
  public boolean isElementwise() {
    return kind != Kind.LEAF && kind != Kind.STRUCTURE;
  }

  /** Whether ordinary finite arguments can give a result that is not finite. */
  boolean isPartial() {
    return kind == Kind.PARTIAL || kind == Kind.COUNT;
  }

  /** Whether a gradient flows back into the argument at this position. */
  public boolean passesGradient(int position) {
    return kind != Kind.FLAT
        && kind != Kind.COUNT
        && this != CALL
        && !(this == IF && position == 0)
        && !(this == GATHER && position == 1);
  }
}
