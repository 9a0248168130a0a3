package org.polgrad.engine.djl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.polgrad.core.graph.Nodes.add;
import static org.polgrad.core.graph.Nodes.constant;
import static org.polgrad.core.graph.Nodes.input;
import static org.polgrad.core.graph.Nodes.less;
import static org.polgrad.core.graph.Nodes.mul;
import static org.polgrad.core.graph.Nodes.pick;
import static org.polgrad.core.graph.Nodes.slice;
import static org.polgrad.core.graph.Nodes.sum;

import ai.djl.Device;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.types.DataType;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.polgrad.core.graph.Node;
import org.polgrad.core.torch.Torch;

class TensorProgramTest {
  private final Tensors tensors =
      new Tensors(Torch.load(1).newBaseManager(Device.cpu()), DataType.FLOAT32);
  private final Map<Node, NDArray> values = new HashMap<>();

  @AfterEach
  void close() {
    tensors.close();
  }

  private static double[] entries(int count, IntUnaryOperator each) {
    return IntStream.range(0, count).map(each).asDoubleStream().toArray();
  }

  private double[] run(TensorProgram program, Node variable, int paths, IntUnaryOperator each) {
    values.put(
        variable, tensors.of(entries(paths * variable.size(), each), paths, variable.size()));
    return tensors.read(program.run(values, paths).get(0));
  }

  @ParameterizedTest
  @CsvSource({"1, 20", "3, 2", "20, 3", "3, 20", "20, 20"})
  void picksRepeatAVectorOrEachOfItsEntries(int width, int copies) {
    Node vector = input("v", width);
    int size = width * copies;
    for (IntUnaryOperator source :
        List.<IntUnaryOperator>of(i -> i % width, i -> i / copies, i -> i * i % width)) {
      TensorProgram program =
          new TensorProgram(tensors, List.of(pick(vector, size, source)), node -> false);
      assertThat(run(program, vector, 3, i -> i))
          .isEqualTo(entries(3 * size, i -> i / size * width + source.applyAsInt(i % size)));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3000})
  void comparisonsCountAsNumbersAnewInEachRun(int paths) {
    Node x = input("x", 3);
    Node low = less(x, constant(2));
    Node sum = add(mul(low, 10), add(low, less(constant(3), x)));
    TensorProgram program = new TensorProgram(tensors, List.of(sum), node -> false);
    for (int period : new int[] {5, 4}) {
      assertThat(run(program, x, paths, i -> i % period))
          .isEqualTo(entries(3 * paths, i -> new int[] {11, 11, 0, 0, 1}[i % period]));
    }
  }

  @Test
  void overwritesNoValueThatIsKeptOrViewedOrReadLater() {
    Node x = input("x", 2);
    Node kept = add(x, constant(1));
    Node viewed = mul(kept, 2);
    Node twice = mul(viewed, 3);
    Node spare = add(twice, x);
    Node narrow = sum(x);
    Node total = add(add(narrow, mul(spare, twice)), slice(viewed, 1, 1));
    TensorProgram program = new TensorProgram(tensors, List.of(total), node -> false);
    program.keepOnly(kept::equals);

    assertThat(run(program, x, 1, i -> i + 1)).containsExactly(3 + 13 * 12 + 6, 3 + 20 * 18 + 6);
    assertThat(tensors.read(values.get(kept))).containsExactly(2, 3);
    assertThat(tensors.read(values.get(x))).containsExactly(1, 2);
    assertThat(values).doesNotContainKeys(twice, spare, narrow);
  }
}
