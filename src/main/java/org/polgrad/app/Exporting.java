package org.polgrad.app;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.polgrad.app.store.Provenance;
import org.polgrad.core.support.AtomicFile;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.export.OnnxFile;

/** Writes a saved policy in another format. */
public final class Exporting {
  private Exporting() {}

  public static void toOnnx(Path policy, Path target) {
    toOnnx(PolicyFile.read(policy), Place.of(policy), target);
  }

  /** Takes how an error names the policy. */
  public static void toOnnx(PolicyFile policy, Place place, Path target) {
    byte[] model = OnnxFile.encode(policy, place, Provenance.version());
    if (Files.isDirectory(target) || target.toString().endsWith(".safetensors")) {
      String what = Files.isDirectory(target) ? "a folder" : "named like a policy file";
      throw Place.of("--onnx")
          .error("'" + target + "' is " + what, "Maybe give a name that ends in .onnx.");
    }
    try {
      Files.createDirectories(requireNonNull(target.toAbsolutePath().getParent()));
      AtomicFile.replace(target, model);
    } catch (IOException error) {
      throw BadInputException.unwritable(Place.of("--onnx"), target, error);
    }
  }
}
