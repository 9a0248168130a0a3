package org.polgrad.run;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.polgrad.checkpoint.PolicyFile;
import org.polgrad.export.OnnxFile;
import org.polgrad.support.AtomicFile;
import org.polgrad.support.BadInputException;
import org.polgrad.support.Place;
import org.polgrad.support.Text;

/** Writes a saved policy in another format. */
public final class Exporting {
  private Exporting() {}

  public static void toOnnx(Path policy, Path target) {
    byte[] model = OnnxFile.encode(PolicyFile.read(policy), Place.of(policy), Provenance.version());
    if (Files.isDirectory(target) || target.toString().endsWith(".safetensors")) {
      throw new BadInputException(
          Place.of("--onnx"),
          "'"
              + target
              + "' is "
              + (Files.isDirectory(target) ? "a folder" : "named like a policy file"),
          "Maybe give a name that ends in .onnx.");
    }
    try {
      Files.createDirectories(requireNonNull(target.toAbsolutePath().getParent()));
      AtomicFile.replace(target, model);
    } catch (IOException error) {
      throw new BadInputException(
          Place.of("--onnx"),
          "cannot write '" + target + "': " + Text.reason(error),
          "Maybe choose another folder.");
    }
  }
}
