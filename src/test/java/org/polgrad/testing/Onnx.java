package org.polgrad.testing;

import static org.assertj.core.api.Assertions.assertThat;

import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtSession;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.polgrad.model.policy.FrozenPolicy;

/** Runs an exported policy in ONNX Runtime. */
public final class Onnx {
  private Onnx() {}

  /** Takes each state as the policy's cells, and gives each output's rows. */
  public static Map<String, float[][]> run(Path file, FrozenPolicy policy, List<double[]> states)
      throws OrtException {
    OrtEnvironment runtime = OrtEnvironment.getEnvironment();
    Map<String, OnnxTensor> inputs = new HashMap<>();
    List<FrozenPolicy.Cell> cells = policy.cells();
    for (int first = 0; first < cells.size(); first += cells.get(first).input().node().size()) {
      float[][] rows = new float[states.size()][cells.get(first).input().node().size()];
      for (int row = 0; row < rows.length; row++) {
        for (int i = 0; i < rows[row].length; i++) {
          rows[row][i] = (float) states.get(row)[first + i];
        }
      }
      inputs.put(cells.get(first).input().name(), OnnxTensor.createTensor(runtime, rows));
    }
    Map<String, float[][]> outputs = new HashMap<>();
    try (OrtSession session = runtime.createSession(file.toString());
        OrtSession.Result result = session.run(inputs)) {
      for (String name : session.getOutputNames()) {
        outputs.put(name, (float[][]) result.get(name).orElseThrow().getValue());
      }
      assertThat(session.getMetadata().getCustomMetadata().get("provenance"))
          .contains("\"seed\":1");
    }
    inputs.values().forEach(OnnxTensor::close);
    return outputs;
  }
}
