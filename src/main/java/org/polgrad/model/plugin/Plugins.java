package org.polgrad.model.plugin;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.function.Function;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.RunFailedException;
import org.polgrad.core.support.Text;
import org.polgrad.spi.DifferentiableSimulator;
import org.polgrad.spi.Model;
import org.polgrad.spi.PolicyBlock;
import org.polgrad.spi.Simulator;

/** Looks up implementations through {@link ServiceLoader}. A config never names a class. */
public final class Plugins {
  private Plugins() {}

  /** Lets this thread's look-ups see a user's jar, or folder of classes. */
  public static void addToClassPath(Path jar) {
    try {
      URL[] urls = {jar.toRealPath().toUri().toURL()};
      Thread.currentThread()
          .setContextClassLoader(
              new URLClassLoader(urls, Thread.currentThread().getContextClassLoader()));
    } catch (IOException error) {
      throw BadInputException.unreadable(Place.of("--jar"), jar, error);
    }
  }

  /** A simulator of either kind, configured. */
  public static Model model(String name, Place place, Map<String, double[]> constants) {
    List<Model> models = new ArrayList<>(all(Simulator.class, place));
    models.addAll(all(DifferentiableSimulator.class, place));
    Model found = named(models, Model::name, name, "simulator", place);
    try {
      return found instanceof Simulator simulator
          ? simulator.configure(constants)
          : ((DifferentiableSimulator) found).configure(constants);
    } catch (RuntimeException error) {
      throw place.error(
          "the simulator '" + name + "' refused its constants (" + error.getMessage() + ")",
          "Maybe one is missing under 'constants'.");
    }
  }

  static PolicyBlock block(String name, Place place) {
    return named(all(PolicyBlock.class, place), PolicyBlock::name, name, "block", place);
  }

  /** The error for an exception in a user's code. */
  static RunFailedException failure(String name, RuntimeException error) {
    StackTraceElement[] trace = error.getStackTrace();
    return new RunFailedException(
        "'" + name + "' failed: " + error + (trace.length > 0 ? " at " + trace[0] : ""), error);
  }

  private static <T> List<T> all(Class<T> type, Place place) {
    try {
      return ServiceLoader.load(type).stream().map(ServiceLoader.Provider::get).toList();
    } catch (ServiceConfigurationError | LinkageError error) {
      throw place.error(
          "a listed class cannot be loaded (" + error.getMessage() + ")",
          "It must be public, with a public constructor that takes nothing.");
    }
  }

  private static <T> T named(
      List<T> all, Function<T, String> nameOf, String name, String kind, Place place) {
    List<String> names = all.stream().map(nameOf).toList();
    if (!names.contains(name)) {
      String fix = Text.suggest(name, names) + " Pass a jar of your own with --jar.";
      throw place.error("no " + kind + " is named " + Text.quote(name), fix.strip());
    }
    return all.get(names.indexOf(name));
  }
}
