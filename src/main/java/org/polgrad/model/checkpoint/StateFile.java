package org.polgrad.model.checkpoint;

import java.util.LinkedHashMap;
import java.util.Map;

/**
 * A run's progress, as {@code state.safetensors} holds it. docs/files.md describes the format, and
 * TrainingState the arrays.
 *
 * @param config the resolved config, as YAML
 * @param provenance where and on what data it ran, as a JSON object
 */
public record StateFile(Map<String, double[]> arrays, String config, String provenance) {
  public static final String NAME = "state.safetensors";
  private static final String FORMAT = "polgrad-state";
  private static final int VERSION = 1;

  public byte[] encode() {
    Safetensors file = Safetensors.framed(FORMAT, VERSION, config, provenance);
    arrays.forEach((name, values) -> file.tensors().put(name, Safetensors.Tensor.vector(values)));
    return file.encode();
  }

  public static StateFile decode(byte[] bytes, String name) {
    Safetensors file = Safetensors.decode(bytes, name, FORMAT, VERSION);
    Map<String, double[]> arrays = new LinkedHashMap<>();
    file.tensors().forEach((key, tensor) -> arrays.put(key, tensor.values()));
    return new StateFile(
        arrays,
        file.metadata().getOrDefault("config", ""),
        file.metadata().getOrDefault("provenance", "{}"));
  }
}
