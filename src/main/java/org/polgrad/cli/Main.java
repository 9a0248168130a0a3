package org.polgrad.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Set;
import org.polgrad.app.job.Hardware;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.RunFailedException;
import org.polgrad.core.torch.Torch;
import picocli.CommandLine;

/** The entry point. Exit codes: 0 for success, 2 for bad input, 1 for a run that failed. */
public final class Main {
  private static final int FAILED = 1;
  private static final int BAD_INPUT = 2;

  private static final Set<String> SIMULATING = Set.of("train", "evaluate", "sweep");

  private Main() {}

  public static void main(String[] args) {
    Torch.silence();
    if (args.length > 0 && SIMULATING.contains(args[0])) {
      Hardware.warmUp();
    }
    PrintWriter out =
        new PrintWriter(
            new BufferedWriter(
                new OutputStreamWriter(new FileOutputStream(FileDescriptor.out), UTF_8)));
    PrintWriter err =
        new PrintWriter(
            new OutputStreamWriter(new FileOutputStream(FileDescriptor.err), UTF_8), true);
    System.exit(
        run(new Console(System.in, out, err, Boolean.getBoolean("polgrad.terminal")), args));
  }

  static int run(Console console, String... args) {
    CommandLine line =
        commands(console, args)
            .setOut(console.out())
            .setErr(console.err())
            .setExpandAtFiles(false)
            .setCaseInsensitiveEnumValuesAllowed(true);
    line.setParameterExceptionHandler(
        (error, given) -> fail(console, BAD_INPUT, usageMessage(error)));
    line.setExecutionExceptionHandler(
        (error, command, parsed) -> {
          boolean wrapped = error instanceof CommandLine.ExecutionException;
          return explain(console, wrapped && error.getCause() != null ? error.getCause() : error);
        });
    try {
      return line.execute(args);
    } catch (OutOfMemoryError error) {
      return explain(console, error);
    } finally {
      console.out().flush();
    }
  }

  /** Reading one command's annotations takes about 10 ms, so only the one that is named is read. */
  private static CommandLine commands(Console console, String... args) {
    CommandLine line = new CommandLine(new Commands(console));
    List<Method> all = CommandLine.getCommandMethods(Commands.class, null);
    List<Method> named =
        all.stream().filter(each -> args.length > 0 && each.getName().equals(args[0])).toList();
    for (Method command : named.isEmpty() ? all : named) {
      line.addSubcommand(command.getName(), new CommandLine(command));
    }
    return line;
  }

  private static int explain(Console console, Throwable error) {
    if (error instanceof BadInputException) {
      return fail(console, BAD_INPUT, String.valueOf(error.getMessage()));
    }
    if (error instanceof RunFailedException) {
      return fail(console, FAILED, String.valueOf(error.getMessage()));
    }
    if (error instanceof OutOfMemoryError) {
      return fail(
          console,
          FAILED,
          "out of memory. Maybe lower 'training.batch' or 'training.window', or give Java more with"
              + " JAVA_OPTS=-Xmx8g.");
    }
    error.printStackTrace(console.err());
    return fail(
        console, FAILED, "this is a fault in Polgrad. Please report it with the trace above.");
  }

  private static String usageMessage(CommandLine.ParameterException error) {
    String help = "See '" + error.getCommandLine().getCommandSpec().qualifiedName() + " --help'.";
    if (error instanceof CommandLine.UnmatchedArgumentException unmatched
        && !unmatched.getSuggestions().isEmpty()) {
      help = "Maybe you meant '" + unmatched.getSuggestions().get(0) + "'.";
    }
    return error.getMessage() + ". " + help;
  }

  private static int fail(Console console, int code, String message) {
    console.out().flush();
    console.err().println("error: " + message);
    return code;
  }
}
