import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.polgrad.Policy;

/** Asks a lost-sales policy for one order. It needs only polgrad-runtime.jar. */
public final class Decide {
  private Decide() {}

  public static void main(String[] args) throws IOException {
    Policy policy = Policy.load(Path.of(args[0]));
    double order =
        policy.decide(Map.of("stock", 3, "pipeline", new double[] {5, 4, 6})).number("order");
    System.out.println(order);
  }
}
