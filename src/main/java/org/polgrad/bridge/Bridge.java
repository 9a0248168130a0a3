package org.polgrad.bridge;

import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.LinkedBlockingQueue;
import org.polgrad.app.job.Hardware;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Frame;
import org.polgrad.core.support.RunFailedException;
import org.polgrad.core.support.TemporaryFolder;
import org.polgrad.core.torch.Torch;

/**
 * The child process of the Python package. One thread reads the input, so that a cancellation and
 * the parent's end are heard at once, and another serves one request at a time.
 */
public final class Bridge {
  /** Once the parent is gone, a training has this long to save its state. */
  private static final int PATIENCE_MILLISECONDS = 2000;

  private final BlockingQueue<Message> inbox = new LinkedBlockingQueue<>();
  private final OutputStream out;
  private final Service service = new Service(this);
  private volatile boolean cancelled;

  private Bridge(OutputStream out) {
    this.out = out;
  }

  /** Takes a folder for temporary files, which it removes at its end. */
  public static void main(String[] args) throws InterruptedException {
    Torch.silence();
    Hardware.warmUp();
    Bridge bridge =
        new Bridge(new BufferedOutputStream(new FileOutputStream(FileDescriptor.out), 1 << 16));
    // What a user's simulator prints must not enter the messages.
    System.setOut(System.err);
    Thread worker = new Thread(bridge::serveUntilEnd, "polgrad-requests");
    worker.setUncaughtExceptionHandler(
        (thread, error) -> {
          error.printStackTrace();
          Runtime.getRuntime().halt(1);
        });
    worker.start();
    try (TemporaryFolder unused = new TemporaryFolder(Path.of(args[0]))) {
      bridge.listen(System.in);
      bridge.cancelled = true;
      bridge.inbox.add(Message.of("end"));
      worker.join(PATIENCE_MILLISECONDS);
    }
    Runtime.getRuntime().halt(0);
  }

  private void listen(InputStream in) {
    try {
      for (Message next = Message.read(in); next != null; next = Message.read(in)) {
        boolean cancels = next.kind().equals("cancel");
        cancelled = cancels;
        if (!cancels) {
          inbox.add(next);
        }
      }
    } catch (IOException | RuntimeException | OutOfMemoryError error) {
      System.err.println("The request could not be read: " + error);
    }
  }

  /** An interrupted parent may answer a question twice, and the second answer is passed over. */
  private void serveUntilEnd() {
    Message reply;
    do {
      reply = awaitReply();
    } while (!reply.kind().equals("end"));
  }

  /** Serves requests until something else comes. A function that is asked may make its own. */
  private Message awaitReply() {
    while (true) {
      Message next;
      try {
        next = inbox.take();
      } catch (InterruptedException error) {
        throw new IllegalStateException(error);
      }
      if (Set.of("answer", "no answer", "end").contains(next.kind())) {
        return next;
      }
      send(serve(next));
    }
  }

  private Message serve(Message request) {
    ClassLoader plain = Thread.currentThread().getContextClassLoader();
    try {
      return service.serve(request);
    } catch (BadInputException | InvalidPathException error) {
      return Message.of("bad input").with("text", error.getMessage());
    } catch (RunFailedException | CancellationException error) {
      return Message.of("failed").with("text", error.getMessage());
    } catch (OutOfMemoryError error) {
      return Message.of("failed")
          .with(
              "text",
              "out of memory. Maybe lower 'training.batch', 'training.window' or the number of"
                  + " paths, or give Java more with JAVA_OPTS=-Xmx8g before the first call.");
    } catch (RuntimeException | LinkageError | StackOverflowError error) {
      StringWriter trace = new StringWriter();
      error.printStackTrace(new PrintWriter(trace));
      return Message.of("failed")
          .with("text", "this is a fault in Polgrad. Please report it with this trace.\n" + trace);
    } finally {
      Thread.currentThread().setContextClassLoader(plain);
    }
  }

  boolean isCancelled() {
    return cancelled;
  }

  /** Has the parent's function of this name decide. */
  Frame ask(String function, Frame states) {
    send(Message.of("ask").with("name", function).with("states", states));
    Message reply = awaitReply();
    if (!reply.kind().equals("answer")) {
      throw new CancellationException("the function gave no answer.");
    }
    return Frames.decode(reply.head().get("decisions"), reply);
  }

  /** If the parent is gone, the other thread hears of it and ends the process. */
  synchronized void send(Message message) {
    try {
      message.write(out);
    } catch (IOException gone) {
      cancelled = true;
    }
  }
}
