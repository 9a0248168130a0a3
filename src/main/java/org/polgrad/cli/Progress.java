package org.polgrad.cli;

import java.time.Duration;
import java.util.function.Consumer;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;
import org.polgrad.core.support.Text;
import org.polgrad.learn.loop.Event;
import org.polgrad.learn.loop.Listener;
import org.polgrad.learn.loop.Metrics;

/** Shows a job's progress on the error stream: a bar on a terminal, plain lines elsewhere. */
final class Progress implements Listener, AutoCloseable {
  private static final int LINES = 10;
  private static final int WIDTH = 79;
  private static final Duration LONGEST_SILENCE = Duration.ofSeconds(2);

  private final Console console;
  private @Nullable ProgressBar bar;
  private int total = 1;
  private long linesShown;
  private double share;
  private double firstShare;
  private long began;
  private final boolean printsTable;
  private @Nullable Long measuringSince;

  private final @Nullable Interruption interruption;

  Progress(Console console) {
    this(console, null, false);
  }

  /** Takes whether the test's table goes to the output as soon as it is known. */
  Progress(Console console, @Nullable Interruption interruption, boolean printsTable) {
    this.printsTable = printsTable;
    this.interruption = interruption;
    this.console = console;
  }

  @Override
  public void hear(Event event) {
    if (event instanceof Event.Updated count) {
      updated(count);
    } else if (event instanceof Event.Validated validated) {
      validated(validated.row());
    } else if (event instanceof Event.Notice notice) {
      notice(notice.text());
    } else if (event instanceof Event.Warning warning) {
      warning(warning.text());
    } else if (event instanceof Event.Began began) {
      notice("Trying " + began.candidate());
    } else if (event instanceof Event.Measuring step) {
      measuring(step.what());
    } else if (event instanceof Event.Tested tested && printsTable) {
      console.out().println(tested.table());
      console.out().flush();
    } else if (event instanceof Event.TrainingEnded) {
      ended();
    }
  }

  void notice(String text) {
    close();
    console.err().println(text);
  }

  private void measuring(String what) {
    long now = System.nanoTime();
    if (measuringSince == null) {
      measuringSince = now;
    } else if (now - measuringSince > LONGEST_SILENCE.toNanos()) {
      notice("Measuring " + what);
      measuringSince = now;
    }
  }

  void warning(String text) {
    notice("warning: " + text);
  }

  private void updated(Event.Updated count) {
    total = count.total();
    share = count.share();
    if (began == 0) {
      began = System.nanoTime();
      firstShare = share;
    }
    if (console.terminal() && bar == null) {
      Consumer<String> screen = line -> console.err().append('\r').append(line).flush();
      bar =
          new ProgressBarBuilder()
              .setTaskName("Training")
              .setInitialMax(100)
              .startsFrom((long) (100 * share), Duration.ofNanos(System.nanoTime() - began))
              .hideEta()
              .setStyle(ProgressBarStyle.ASCII)
              .setUpdateIntervalMillis(100)
              .setConsumer(new DelegatingProgressBarConsumer(screen, WIDTH))
              .build();
    }
    if (bar != null) {
      bar.stepTo((long) (100 * share)).setExtraMessage(timeLeft());
    }
  }

  /** A search ends early once nothing is left to gain, so this is an upper limit. */
  private String timeLeft() {
    double seconds = (System.nanoTime() - began) / 1e9 * (1 - share) / (share - firstShare);
    return Double.isFinite(seconds) ? Text.format("at most %.0f s left", Math.ceil(seconds)) : "";
  }

  private void ended() {
    if (bar != null && (interruption == null || !interruption.isRequested())) {
      bar.stepTo(100).setExtraMessage("");
    }
    close();
    if (interruption != null) {
      interruption.release();
    }
  }

  @Override
  public boolean stopsAt(int done, int updates) {
    return interruption != null && interruption.isRequested();
  }

  private void validated(Metrics row) {
    String validation =
        Double.isNaN(row.validation()) && Double.isFinite(row.training())
            ? "training " + Text.number(row.training(), 5)
            : "validation " + Text.number(row.validation(), 5);
    long due = (long) (share * LINES + 1e-9);
    if (bar == null && due > linesShown) {
      String skipped = row.skipped() > 0 ? ", " + row.skipped() + " skipped as not finite" : "";
      notice(
          "update "
              + row.update()
              + " of "
              + total
              + ": "
              + validation
              + skipped
              + (share < 1 && !timeLeft().isEmpty() ? "; " + timeLeft() : ""));
    }
    linesShown = due;
  }

  @Override
  public void close() {
    if (bar != null) {
      bar.close();
      bar = null;
      console.err().println();
    }
  }
}
