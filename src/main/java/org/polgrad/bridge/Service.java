package org.polgrad.bridge;

import static java.util.Objects.requireNonNull;

import com.google.gson.Gson;
import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.polgrad.app.Environment;
import org.polgrad.app.Exporting;
import org.polgrad.app.act.Explanations;
import org.polgrad.app.act.FrameActing;
import org.polgrad.app.check.CheckReport;
import org.polgrad.app.compare.Result;
import org.polgrad.app.compare.ResultTable;
import org.polgrad.app.config.ConfigLoader;
import org.polgrad.app.config.ConfigSource;
import org.polgrad.app.config.GivenFiles;
import org.polgrad.app.embed.Jobs;
import org.polgrad.app.job.Hardware;
import org.polgrad.app.store.RunFolder;
import org.polgrad.app.sweep.SweepResult;
import org.polgrad.core.support.AtomicFile;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Frame;
import org.polgrad.core.support.Place;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.plugin.Plugins;
import org.polgrad.model.policy.FrozenPolicy;
import org.polgrad.simulate.step.Decider;
import org.polgrad.simulate.step.Episodes;

/**
 * Turns each of the Python package's requests into one to {@code app}, and its result into a reply.
 */
final class Service {
  /** A policy comes with each request, so that a new process can take over. The last is kept. */
  private record Decoded(byte[] bytes, PolicyFile file) {}

  private final Bridge bridge;
  private final Map<String, Environment> environments = new HashMap<>();
  private @Nullable Decoded last;

  Service(Bridge bridge) {
    this.bridge = bridge;
  }

  Message serve(Message request) {
    if (request.head().has("jars")) {
      request.head().getAsJsonArray("jars").forEach(jar -> Plugins.addToClassPath(path(jar)));
    }
    for (String closed : request.entries("closed").keySet()) {
      Optional.ofNullable(environments.remove(closed)).ifPresent(Environment::close);
    }
    return switch (request.kind()) {
      case "train" -> train(request);
      case "evaluate" -> tested(jobs(request).evaluate(policy(request)));
      case "solve" -> tested(jobs(request).solve());
      case "check" -> check(jobs(request).check());
      case "sweep" -> sweep(request);
      case "simulate" ->
          done()
              .with(
                  "table",
                  jobs(request)
                      .simulate(
                          policy(request),
                          request.optional("baseline", JsonElement::getAsString),
                          request.optional("paths", JsonElement::getAsInt)));
      case "describe" -> describe(policy(request), done());
      case "decide" -> decide(request);
      case "explain" -> explain(request);
      case "export" -> {
        Exporting.toOnnx(policy(request), Place.of("the policy"), path(request.head().get("out")));
        yield done();
      }
      case "save" -> save(policy(request), path(request.head().get("out")));
      case "open" -> open(request);
      case "reset" ->
          stepped(environment(request).episodes.reset(request.head().get("seed").getAsLong()));
      case "step" ->
          stepped(
              environment(request).episodes.step(request.numbers(request.head().get("actions"))));
      default -> throw new IllegalStateException("no request is called " + request.kind());
    };
  }

  private static Message done() {
    return Message.of("done");
  }

  private static Path path(JsonElement text) {
    return Path.of(text.getAsString());
  }

  private PolicyFile policy(Message request) {
    Path file = request.optional("file", Service::path);
    if (file != null) {
      return PolicyFile.read(file);
    }
    byte[] bytes = request.block(request.head().get("policy"));
    if (last == null || !Arrays.equals(last.bytes(), bytes)) {
      last = new Decoded(bytes, PolicyFile.decode(bytes, "the policy"));
    }
    return last.file();
  }

  private static List<ConfigLoader.Setting> settings(Message request) {
    return request.entries("set").entrySet().stream()
        .map(
            each ->
                new ConfigLoader.Setting(
                    each.getKey(), each.getValue().getAsString(), false, "set"))
        .toList();
  }

  private static @Nullable Frame frame(Message request, String key) {
    return request.optional(key, json -> Frames.decode(json, request));
  }

  private Jobs jobs(Message request) {
    Path file = request.optional("config", Service::path);
    String text = request.optional("yaml", JsonElement::getAsString);
    ConfigSource source =
        file != null
            ? ConfigSource.file(file)
            : ConfigSource.text(text != null ? text : policy(request).config());
    for (ConfigLoader.Setting setting : settings(request)) {
      source = source.with(setting);
    }
    Frame data = frame(request, "data");
    source = data == null ? source : source.withData(data);
    String dataFile = request.optional("dataFile", JsonElement::getAsString);
    if (dataFile != null) {
      source = source.with(new ConfigLoader.Setting(GivenFiles.DATA, dataFile, true, "--data"));
    }
    for (Map.Entry<String, JsonElement> table : request.entries("tables").entrySet()) {
      source = source.withTable(table.getKey(), Frames.decode(table.getValue(), request));
    }
    for (Map.Entry<String, JsonElement> rule : request.entries("against").entrySet()) {
      String name = rule.getKey();
      source =
          source.against(
              name,
              new Decider(states -> bridge.ask(name, states), rule.getValue().getAsBoolean()));
    }
    Hardware hardware =
        new Hardware(
            request.head().get("device").getAsString(),
            request.head().get("engine").getAsString(),
            Objects.requireNonNullElse(
                request.optional("threads", JsonElement::getAsInt),
                Runtime.getRuntime().availableProcessors()));
    return new Jobs(source, hardware, null, new Events(bridge));
  }

  private Message train(Message request) {
    RunFolder.Mode mode = RunFolder.Mode.valueOf(request.head().get("mode").getAsString());
    Jobs.Reported reported = jobs(request).train(path(request.head().get("out")), mode);
    Result result = reported.run().result();
    Message reply = result == null ? done() : tested(result);
    return describe(reported.run().file(), reply.with("report", reported.report()));
  }

  private static Message tested(Result result) {
    return done().with("json", result.toJson()).with("text", ResultTable.render(result));
  }

  private static Message describe(PolicyFile file, Message reply) {
    FrozenPolicy policy = file.policy();
    return reply
        .with("policy", reply.attach(file.encode()))
        .with(
            "inputs",
            Result.strings(policy.cells().stream().map(FrozenPolicy.Cell::column).toList()))
        .with("outputs", Result.strings(policy.outputColumns()));
  }

  private static Message save(PolicyFile policy, Path out) {
    Path file = PolicyFile.locate(out);
    try {
      Files.createDirectories(requireNonNull(file.toAbsolutePath().getParent()));
      AtomicFile.replace(file, policy.encode());
      return done();
    } catch (IOException error) {
      throw BadInputException.unwritable(Place.of("the policy"), file, error);
    }
  }

  private static Message check(CheckReport report) {
    JsonArray summary =
        Result.array(
            report.summary(), line -> Result.strings(List.of(line.getKey(), line.getValue())));
    return done().with("json", report.toJson()).with("summary", summary);
  }

  private Message sweep(Message request) {
    Path folder = path(request.head().get("out"));
    SweepResult result = jobs(request).sweep(folder);
    return done()
        .with("json", result.toJson())
        .with("text", result.table())
        .with("report", Jobs.page(folder.resolve(SweepResult.REPORT)));
  }

  private FrameActing acting(Message request) {
    return new FrameActing(
        policy(request),
        frame(request, "data"),
        request.optional("dataFile", JsonElement::getAsString),
        settings(request));
  }

  private Message decide(Message request) {
    RandomGenerator sampler =
        request.optional("sample", seed -> new SplittableRandom(seed.getAsLong()));
    Events events = new Events(bridge);
    return done()
        .with("table", acting(request).decide(frame(request, "states"), sampler, events::warn));
  }

  private Message explain(Message request) {
    Explanations found =
        acting(request).explain(frame(request, "states"), new Events(bridge)::warn);
    return done().with("json", found.toJson()).with("text", found.toString());
  }

  private Message open(Message request) {
    Environment opened =
        jobs(request)
            .environment(
                request.head().get("paths").getAsInt(),
                request.optional("periods", JsonElement::getAsInt));
    environments.put(request.head().get("environment").getAsString(), opened);
    return done()
        .with("columns", Result.strings(opened.observation.columns()))
        .with("actions", new Gson().toJsonTree(opened.actions))
        .with("periods", opened.episodes.periods())
        .with("discount", opened.discount());
  }

  private Environment environment(Message request) {
    return requireNonNull(environments.get(request.head().get("environment").getAsString()));
  }

  private static Message stepped(Episodes.Step step) {
    return done()
        .with("observation", step.observation())
        .with("reward", step.reward())
        .with("terminated", step.terminated())
        .with("truncated", step.truncated())
        .with("decisions", step.decisions())
        .with("allowed", step.allowed());
  }
}
