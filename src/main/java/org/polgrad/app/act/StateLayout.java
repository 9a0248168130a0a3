package org.polgrad.app.act;

import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How a file holds states, and how the decisions are written in answer. */
interface StateLayout extends Closeable {
  /** The next state; null at the end. */
  @Nullable Situation next() throws IOException;

  List<String> header();

  /** The rows that answer the last state, from the text of each element of the decisions. */
  List<List<String>> answer(List<String> decisions);

  /** What was passed over. */
  List<String> notes();
}
