package org.polgrad.app.act;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.app.config.ConfigLoader;
import org.polgrad.app.config.GivenFiles;
import org.polgrad.app.job.Hardware;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Frame;
import org.polgrad.core.support.Place;
import org.polgrad.learn.loop.Listener;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.model.policy.PolicyInterpreter;
import org.polgrad.table.format.ParquetOutput;

/**
 * What {@code act} and {@code explain} do, for states and a history in memory.
 *
 * @param historyFile stands in for a history that is not in memory
 * @param changes today's constants, and how the history is read
 */
public record FrameActing(
    PolicyFile file,
    @Nullable Frame history,
    @Nullable String historyFile,
    List<ConfigLoader.Setting> changes) {
  private static final String NAME = "the states";

  private interface Use<R> {
    R of(Today today) throws IOException;
  }

  /** Draws choices at random if given a generator. */
  public Frame decide(
      @Nullable Frame states, @Nullable RandomGenerator sampler, Consumer<String> warnings) {
    return run(
        warnings,
        today -> {
          double[][] plain = states == null ? null : plainColumns(today, states);
          return states != null && plain != null
              ? decidePlainly(today, plain, states.rows(), sampler)
              : decideAsRead(today, asFile(states), sampler);
        });
  }

  public Explanations explain(@Nullable Frame states, Consumer<String> warnings) {
    Hardware hardware = new Hardware("cpu", "auto", Runtime.getRuntime().availableProcessors());
    return run(warnings, today -> Explaining.run(today, asFile(states), hardware, Listener.NONE));
  }

  private <R> R run(Consumer<String> warnings, Use<R> use) {
    return GivenFiles.during(
        history == null ? Map.of() : Map.of(GivenFiles.DATA, history),
        null,
        files -> {
          Today today =
              new Today(file, files.isEmpty() ? historyFile : files.get(0).value(), changes);
          try {
            R result = use.of(today);
            today.notes().forEach(warnings);
            return result;
          } catch (IOException error) {
            throw new UncheckedIOException(error);
          } catch (BadInputException error) {
            boolean hasLine = String.valueOf(error.getMessage()).matches("(?s)" + NAME + ":\\d.*");
            throw hasLine ? error.advising("The first row counts as line 2.") : error;
          }
        });
  }

  private static States asFile(@Nullable Frame states) throws IOException {
    if (states == null || states.columns().isEmpty()) {
      return new States(null, NAME, null);
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    ParquetOutput.write(states, bytes);
    return new States(new ByteArrayInputStream(bytes.toByteArray()), NAME, null);
  }

  /**
   * A column or null for each cell, if the frame leaves the reader of files nothing to interpret or
   * refuse. Such a frame is taken as it is, which is several times faster.
   */
  private static double @Nullable [][] plainColumns(Today today, Frame states) {
    Map<String, Frame.Column> unused = new HashMap<>(states.byName());
    double[][] columns = new double[today.cells.size()][];
    boolean complete = true;
    for (int i = 0; i < columns.length; i++) {
      FrozenPolicy.Cell cell = today.cells.get(i);
      Frame.Column found = unused.remove(cell.column());
      if (!today.isInTable(cell)) {
        continue;
      }
      if (found instanceof Frame.Numbers numbers
          && Arrays.stream(numbers.values())
              .allMatch(
                  x -> Double.isFinite(x) && (!cell.input().optional() || x == Math.rint(x)))) {
        columns[i] = numbers.values();
      } else if (found == null && cell.input().mayBeLeftOut()) {
        complete = false;
      } else {
        return null;
      }
    }
    // Another column may be an input by another spelling, a constant, or the name of an item.
    boolean othersIgnored =
        complete
            && today.file.policy().items().isEmpty()
            && Collections.disjoint(unused.keySet(), today.file.conditions().constants().keySet());
    return today.history == null && (unused.isEmpty() || othersIgnored) ? columns : null;
  }

  private Frame decidePlainly(
      Today today, double[][] columns, int rows, @Nullable RandomGenerator sampler) {
    FrozenPolicy policy = file.policy();
    PolicyInterpreter interpreter = new PolicyInterpreter(policy);
    double[][] decided = new double[policy.outputColumns().size()][rows];
    double[] decision = new double[decided.length];
    double[] cells = new double[columns.length];
    for (int row = 0; row < rows; row++) {
      for (int i = 0; i < columns.length; i++) {
        cells[i] = columns[i] == null ? Double.NaN : columns[i][row];
      }
      Place place = new Place(NAME, row + 2, "");
      interpreter.perturb(sampler);
      interpreter.read(today.complete(new Situation(cells, List.of(), null, place)));
      String refusal = interpreter.decide();
      if (refusal != null) {
        throw PolicyInterpreter.refused(place, refusal);
      }
      interpreter.write(decision);
      for (int i = 0; i < decision.length; i++) {
        decided[i][row] = decision[i];
      }
    }
    List<Frame.Column> answer = new ArrayList<>();
    for (FrozenPolicy.Output output : policy.outputs()) {
      for (int i = 0; i < output.node().size(); i++) {
        answer.add(Frame.column(output.column(i), decided[answer.size()], output.choices()));
      }
    }
    return new Frame(rows, answer);
  }

  private Frame decideAsRead(Today today, States states, @Nullable RandomGenerator sampler)
      throws IOException {
    List<List<String>> lines = new ArrayList<>();
    Acting.answer(today, states, sampler, lines::add);
    List<List<String>> rows = lines.subList(1, lines.size());
    List<Frame.Column> answer = new ArrayList<>();
    for (String name : lines.get(0)) {
      int position = answer.size();
      Stream<String> cells = rows.stream().map(row -> row.get(position));
      answer.add(
          isNumeric(name)
              ? new Frame.Numbers(
                  name,
                  cells
                      .mapToDouble(cell -> cell.isEmpty() ? Double.NaN : Double.parseDouble(cell))
                      .toArray())
              : new Frame.Texts(name, cells.toList()));
    }
    return new Frame(rows.size(), answer);
  }

  private boolean isNumeric(String column) {
    return file.policy().outputs().stream()
        .filter(output -> output.choices().isEmpty())
        .anyMatch(output -> column.equals(output.name()) || column.startsWith(output.name() + "["));
  }
}
