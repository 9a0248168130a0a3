package org.polgrad;

import static org.polgrad.core.graph.Nodes.input;

import ai.djl.Model;
import ai.djl.inference.Predictor;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.nn.Block;
import ai.djl.translate.NoBatchifyTranslator;
import ai.djl.translate.TranslatorContext;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.polgrad.core.graph.Node;
import org.polgrad.core.torch.Torch;
import org.polgrad.engine.djl.GraphBlock;

/** A trained policy in DJL's own terms. This needs the whole of Polgrad, and loads libtorch. */
public final class DjlPolicy {
  private DjlPolicy() {}

  /**
   * A block from one array [batch, inputs] to one array [batch, outputs], in the order of {@link
   * Policy#inputs} and {@link Policy#outputs}. Its weights are fixed. It computes in the type and
   * on the device of its input, and gives NaN for a state that leaves no feasible decision.
   */
  public static Block block(Policy policy) {
    Torch.load(Runtime.getRuntime().availableProcessors());
    Node row = input("inputs", policy.inputs().size());
    return new GraphBlock(row, policy.file.policy().onRow(row));
  }

  /** A model whose block is {@link #block}. Close it when done. */
  public static Model model(Policy policy) {
    Block block = block(policy);
    Model model = Model.newInstance("polgrad", "PyTorch");
    model.setBlock(block);
    return model;
  }

  /** A predictor of a {@link #model} from rows of states to rows of decisions, in float64. */
  public static Predictor<double[][], double[][]> predictor(Model model) {
    return model.newPredictor(
        new NoBatchifyTranslator<double[][], double[][]>() {
          @Override
          public NDList processInput(TranslatorContext context, double[][] states) {
            return new NDList(
                states[0].length == 0
                    ? context.getNDManager().zeros(new Shape(states.length, 0), DataType.FLOAT64)
                    : context.getNDManager().create(states));
          }

          @Override
          public double[][] processOutput(TranslatorContext context, NDList list) {
            double[] flat = list.head().toDoubleArray();
            int width = (int) list.head().getShape().get(1);
            return IntStream.range(0, flat.length / width)
                .mapToObj(i -> Arrays.copyOfRange(flat, i * width, (i + 1) * width))
                .toArray(double[][]::new);
          }
        });
  }
}
