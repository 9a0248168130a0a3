import java.io.IOException;
import java.nio.file.Path;
import org.polgrad.Experiment;
import org.polgrad.Policy;

/** Trains the config in the first argument, tests the policy, and saves it as the second. */
public final class Train {
  private Train() {}

  public static void main(String[] args) throws IOException {
    Experiment experiment = Experiment.load(Path.of(args[0])).with("training.updates", 500);
    Policy policy = experiment.train(progress -> System.out.println(progress));
    System.out.println(experiment.evaluate(policy));
    policy.save(Path.of(args[1]));
  }
}
