package org.polgrad.app.sweep;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.polgrad.app.Request;
import org.polgrad.app.compare.Result;
import org.polgrad.app.job.Job;
import org.polgrad.app.store.RunFolder;
import org.polgrad.app.store.Store;
import org.polgrad.app.train.TrainingJob;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.RunFailedException;
import org.polgrad.learn.loop.Listener;
import org.polgrad.learn.loop.Metrics;
import org.polgrad.learn.loop.Trained;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.checkpoint.StateFile;

/** The work that a sweep sends out. */
final class Tasks {
  private Tasks() {}

  /**
   * What a task found as a JSON object, or why it failed under {@code error}; and the files that it
   * made.
   */
  record Reply(String json, Map<String, byte[]> files) implements Serializable {
    JsonObject object() {
      return JsonParser.parseString(json).getAsJsonObject();
    }

    static Reply of(Function<Map<String, byte[]>, JsonObject> work) {
      Map<String, byte[]> files = new LinkedHashMap<>();
      try {
        return new Reply(work.apply(files).toString(), files);
      } catch (RuntimeException | OutOfMemoryError error) {
        return failed(
            error instanceof BadInputException || error instanceof RunFailedException
                ? String.valueOf(error.getMessage())
                : error.toString());
      }
    }

    static Reply failed(String reason) {
      JsonObject json = new JsonObject();
      json.addProperty("error", reason);
      return new Reply(json.toString(), Map.of());
    }
  }

  /** Solves a config's baselines. */
  record Solve(String yaml) implements Cluster.Task<Reply> {
    @Override
    public Reply run(Cluster.Site site) {
      return Reply.of(
          files -> new Request.Solve(site.load(yaml), site.hardware()).run(Listener.NONE).toJson());
    }
  }

  /**
   * Trains up to a share of the updates, and validates. With all of them done it also tests.
   *
   * @param state where an earlier round stopped
   * @param steps the path-periods of the test; validation takes half as many
   */
  record Train(String yaml, byte @Nullable [] state, double share, int steps)
      implements Cluster.Task<Reply> {
    @Override
    public Reply run(Cluster.Site site) {
      return Reply.of(files -> train(site, files));
    }

    private JsonObject train(Cluster.Site site, Map<String, byte[]> files) {
      Store memory =
          new Store() {
            @Override
            public @Nullable StateFile resumed(String config) {
              return state == null ? null : StateFile.decode(state, "the run's saved state");
            }

            @Override
            public void save(
                String config,
                Supplier<StateFile> saved,
                List<Metrics> curve,
                Consumer<String> notices) {
              if (share < 1) {
                files.put(StateFile.NAME, saved.get().encode());
              }
            }
          };
      Listener round = Listener.NONE.stoppingAt((done, total) -> done >= share * total);
      try (TrainingJob job =
          new TrainingJob(Job.of(site.load(yaml)), site.hardware(), memory, round)) {
        Trained trained = job.train(List.of());
        TrainingJob.Validation validation = job.validate(steps / 2);
        JsonObject json = share < 1 ? new JsonObject() : job.compare(steps).result().toJson();
        json.add("training", job.training().toJson());
        json.addProperty("validation", validation.objective());
        if (!validation.measured().requirements().isEmpty()) {
          json.addProperty(Trial.MISS, validation.measured().miss());
        }
        json.addProperty("maximise", job.maximises());
        JsonArray curve = new JsonArray();
        for (Metrics row : trained.curve()) {
          double value = trained.online() == null ? row.validation() : row.training();
          if (Double.isFinite(value)) {
            curve.add(Result.pair(row.update(), value));
          }
        }
        json.add("curve", curve);
        files.put(PolicyFile.NAME, job.policy().encode());
        files.put(RunFolder.METRICS, RunFolder.csv(trained.curve()).getBytes(UTF_8));
        files.put(RunFolder.CONFIG, yaml.getBytes(UTF_8));
        return json;
      }
    }
  }
}
