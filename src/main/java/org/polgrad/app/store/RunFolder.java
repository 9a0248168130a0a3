package org.polgrad.app.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.polgrad.app.compare.Result;
import org.polgrad.app.page.Page;
import org.polgrad.core.support.AtomicFile;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Csv;
import org.polgrad.core.support.FolderLock;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.RunFailedException;
import org.polgrad.core.support.Text;
import org.polgrad.learn.loop.Metrics;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.checkpoint.StateFile;

/**
 * The files of one run. An earlier run's files stay until this one has something to put in their
 * place.
 */
public final class RunFolder implements Store, AutoCloseable {
  public static final String CONFIG = "config.yaml";
  public static final String METRICS = "metrics.csv";
  private static final String STATE = StateFile.NAME;
  private static final String RESULT = "result.json";
  private static final String REPORT = "report.html";

  private static final List<String> FILES =
      List.of(STATE, PolicyFile.NAME, CONFIG, METRICS, RESULT, REPORT);

  /** What to do about a run that is already in the folder. */
  public enum Mode {
    REFUSE,
    OVERWRITE,
    RESUME
  }

  private final Path folder;
  private final Mode mode;
  private @Nullable FolderLock lock;
  private boolean begun;
  private final EventLog events;

  public RunFolder(Path folder, Mode mode) {
    this.folder = folder;
    this.mode = mode;
    this.events = new EventLog(folder);
    FolderLock.requireWritable(folder);
  }

  public Path policy() {
    return folder.resolve(PolicyFile.NAME);
  }

  public Path report() {
    return folder.resolve(REPORT);
  }

  public String name() {
    return Page.titleOf(folder);
  }

  @Override
  public Place place() {
    return Place.of(folder);
  }

  @Override
  public void open() {
    lock = FolderLock.take(folder);
    for (String name : files()) {
      if (mode == Mode.REFUSE && Files.exists(folder.resolve(name))) {
        throw place()
            .error(
                "the folder already holds a run (" + name + " exists)",
                "Maybe choose another folder with --out, go on with --resume, or replace the run"
                    + " with --overwrite.");
      }
    }
  }

  private List<String> files() {
    return Stream.concat(FILES.stream(), EventLog.namesIn(folder).stream()).toList();
  }

  /** A run that was stopped before its first state starts again. */
  @Override
  public @Nullable StateFile resumed(String config) {
    if (mode != Mode.RESUME) {
      return null;
    }
    Path state = folder.resolve(STATE);
    try {
      if (Files.exists(state)) {
        return StateFile.decode(Files.readAllBytes(state), state.toString());
      }
    } catch (IOException error) {
      throw BadInputException.unreadable(Place.of(state), state, error);
    }
    // A run writes its state or its policy first, so other files without either are not this run's.
    boolean foreign =
        Files.exists(policy())
            ? !PolicyFile.read(policy()).config().equals(config)
            : files().stream().anyMatch(name -> Files.exists(folder.resolve(name)));
    if (foreign) {
      throw place()
          .error(
              "the files in this folder have no " + STATE + " to resume from",
              "Maybe choose another folder with --out; 'training.start' begins from a saved"
                  + " policy.");
    }
    return null;
  }

  /**
   * Writes a file. An earlier run's files are cleared away only once the first new one is safely on
   * disk.
   */
  private void write(String config, String name, byte[] content) {
    AtomicFile.write(folder.resolve(name), content);
    if (begun) {
      return;
    }
    begun = true;
    for (String old : mode == Mode.RESUME ? List.of(RESULT, REPORT) : FILES) {
      try {
        if (!old.equals(name)) {
          Files.deleteIfExists(folder.resolve(old));
        }
      } catch (IOException error) {
        throw RunFailedException.unwritable(folder.resolve(old), error);
      }
    }
    AtomicFile.write(folder.resolve(CONFIG), config);
  }

  @Override
  public void save(String config, PolicyFile policy) {
    write(config, PolicyFile.NAME, policy.encode());
  }

  /** The state goes first: the other files can be made again from it, so they may be missed. */
  @Override
  public void save(
      String config, Supplier<StateFile> state, List<Metrics> curve, Consumer<String> notices) {
    write(config, STATE, state.get().encode());
    try {
      AtomicFile.replace(folder.resolve(METRICS), csv(curve).getBytes(UTF_8));
    } catch (IOException error) {
      notices.accept(missed(METRICS, error));
    }
    try {
      events.save(curve);
    } catch (IOException error) {
      notices.accept(missed("TensorBoard's file", error));
    }
  }

  private static String missed(String name, IOException error) {
    return name
        + " could not be written ("
        + Text.reason(error)
        + "), so it is out of date. Maybe another program holds it open.";
  }

  @Override
  public @Nullable PolicyFile resumedPolicy() {
    return Files.exists(policy()) ? PolicyFile.read(policy()) : null;
  }

  public static String csv(List<Metrics> curve) {
    StringBuilder csv = new StringBuilder(Csv.line(Metrics.NAMES));
    for (Metrics row : curve) {
      csv.append(Csv.line(Arrays.stream(row.figures()).mapToObj(Csv::number).toList()));
    }
    return csv.toString();
  }

  public void save(Result result) {
    AtomicFile.write(folder.resolve(RESULT), Result.pretty(result.toJson()));
  }

  public void saveReport(String html) {
    AtomicFile.write(report(), html);
  }

  @Override
  public void close() {
    if (lock != null) {
      lock.close();
    }
  }
}
