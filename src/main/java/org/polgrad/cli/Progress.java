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
  private @Nullable Long measuringSince;

  private final @Nullable Interruption interruption;

  Progress(Console console) {
    this(console, null);
  }

  Progress(Console console, @Nullable Interruption interruption) {
    this.interruption = interruption;
    this.console = console;
  }

  @Override
  public void hear(Event event) {
    if (event instanceof Event.Updated count) {
      updated(count.done(), count.total());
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
    } else if (event instanceof Event.TrainingEnded && interruption != null) {
      interruption.release();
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

  private void updated(int done, int updates) {
    total = updates;
    if (console.terminal() && bar == null) {
      Consumer<String> screen = line -> console.err().append('\r').append(line).flush();
      bar =
          new ProgressBarBuilder()
              .setTaskName("Training")
              .setInitialMax(updates)
              .startsFrom(done, Duration.ZERO)
              .setStyle(ProgressBarStyle.ASCII)
              .setUpdateIntervalMillis(100)
              .setConsumer(new DelegatingProgressBarConsumer(screen, WIDTH))
              .build();
    }
    if (bar != null) {
      bar.stepTo(done);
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
    long due = (long) row.update() * LINES / total;
    if (bar != null) {
      bar.setExtraMessage(validation);
    } else if (due > linesShown) {
      String skipped = row.skipped() > 0 ? ", " + row.skipped() + " skipped as not finite" : "";
      notice("update " + row.update() + " of " + total + ": " + validation + skipped);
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
