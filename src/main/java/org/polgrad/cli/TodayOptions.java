package org.polgrad.cli;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.polgrad.app.act.States;
import org.polgrad.app.act.Today;
import org.polgrad.app.config.ConfigLoader;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.table.sniff.DecimalMark;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The arguments of the commands that take a policy to today's states. */
final class TodayOptions {
  @Parameters(paramLabel = "POLICY")
  Path file = Path.of("");

  @Option(
      names = "--states",
      paramLabel = "FILE",
      description = "A row for each state, or for each item; - is standard input.")
  @Nullable Path states;

  @Option(
      names = "--data",
      paramLabel = "FILE",
      description = "The history so far, laid out like the data that the policy was trained on.")
  @Nullable String data;

  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      description = "Today's value of a constant that has a range, or how --data is read.")
  List<String> changes = new ArrayList<>();

  @Option(
      names = "--decimal",
      paramLabel = "MARK",
      description = "point or comma, for numbers that could be either.")
  @Nullable DecimalMark mark;

  interface Use {
    void of(Today today, States states) throws IOException;
  }

  /** Opens the files for a use, and then prints the warnings. */
  void run(Console console, Use use) {
    Today today =
        new Today(
            PolicyFile.read(file),
            data,
            changes.stream().map(ConfigLoader.Setting::parse).toList());
    boolean piped = String.valueOf(states).equals("-");
    try (InputStream in =
        states == null ? null : piped ? new FlushingInput(console) : Files.newInputStream(states)) {
      use.of(today, new States(in, piped ? "standard input" : String.valueOf(states), mark));
    } catch (IOException error) {
      Path source = states == null ? file : states;
      throw BadInputException.unreadable(Place.of(source), source, error);
    }
    Progress progress = new Progress(console);
    today.notes().forEach(progress::warning);
    List<String> times = today.times();
    if (data != null) {
      progress.notice(
          "Decided for " + (times.size() == 1 ? times.get(0) : times.size() + " periods"));
    }
  }
}
