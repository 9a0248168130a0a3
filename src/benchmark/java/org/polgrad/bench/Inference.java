package org.polgrad.bench;

import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtSession;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Warmup;
import org.polgrad.Policy;
import org.polgrad.core.support.Place;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.export.OnnxFile;

/** One decision of a 3×32 policy, by the array API and by ONNX Runtime's Java binding. */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@org.openjdk.jmh.annotations.State(org.openjdk.jmh.annotations.Scope.Thread)
public class Inference {
  private static final Path FILE = Path.of("checkpoints/lost-sales.safetensors");
  private final double[] state = {3, 5, 4, 6};
  private final double[] decision = new double[1];
  private Policy policy;
  private OrtSession session;
  private Map<String, OnnxTensor> inputs;

  public static void main(String[] args) throws IOException {
    org.openjdk.jmh.Main.main(new String[] {Inference.class.getName(), "-prof", "gc"});
  }

  @org.openjdk.jmh.annotations.Setup
  public void load() throws IOException, OrtException {
    policy = Policy.load(FILE);
    OrtEnvironment runtime = OrtEnvironment.getEnvironment();
    OrtSession.SessionOptions options = new OrtSession.SessionOptions();
    options.setIntraOpNumThreads(1);
    session =
        runtime.createSession(OnnxFile.encode(PolicyFile.read(FILE), Place.of(FILE), ""), options);
    inputs =
        Map.of(
            "stock",
            OnnxTensor.createTensor(runtime, new float[][] {{3}}),
            "pipeline",
            OnnxTensor.createTensor(runtime, new float[][] {{5, 4, 6}}));
  }

  @org.openjdk.jmh.annotations.Benchmark
  public double polgrad() {
    policy.decide(state, decision);
    return decision[0];
  }

  /** Its inputs are made once, which favours it. */
  @org.openjdk.jmh.annotations.Benchmark
  public float onnxRuntime() throws OrtException {
    try (OrtSession.Result result = session.run(inputs)) {
      return ((OnnxTensor) result.get(0)).getFloatBuffer().get(0);
    }
  }
}
