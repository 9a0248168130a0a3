package org.polgrad.core.yaml;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.core.support.Text;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.common.Anchor;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.CollectionStartEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;

/** Builds a tree from YAML events, within limits, and explains the usual slips. */
public final class YamlReader {
  public static final int MAX_CHARACTERS = 4_000_000;
  private static final int MAX_DEPTH = 40;

  /** Counted with every alias spelled out. */
  private static final int MAX_VALUES = 500_000;

  private record Anchored(Tree tree, int values, int depth) {}

  private final String file;
  private final boolean numbered;
  private final Iterator<Event> events;
  private final Map<String, Anchored> anchors = new HashMap<>();
  private int values;
  private int deepest;

  private YamlReader(String text, String file, boolean numbered) {
    this.file = file;
    this.numbered = numbered;
    // The scanner copies its buffer whenever it refills it, so one large buffer keeps it linear.
    this.events =
        new Parse(
                LoadSettings.builder()
                    .setCodePointLimit(MAX_CHARACTERS)
                    .setBufferSize(Math.max(1024, text.length() + 2))
                    .build())
            .parseString(text)
            .iterator();
  }

  /** Parses one document. Places have no line unless it is numbered. */
  public static Tree read(String text, String file, boolean numbered) {
    if (text.length() > MAX_CHARACTERS) {
      throw Place.of(file)
          .error(
              "the config has more than " + MAX_CHARACTERS + " characters",
              "Maybe move long series into a data file.");
    }
    // Text copied from a web page is often indented with no-break spaces, or still in its code
    // fence.
    String plain = text.replace('\u00A0', ' ').replaceAll("(?m)^```\\w*$", "");
    try {
      return new YamlReader(plain, file, numbered).document();
    } catch (MarkedYamlEngineException error) {
      int line = error.getProblemMark().map(mark -> mark.getLine() + 1).orElse(0);
      String content = plain.lines().skip(Math.max(0, line - 1)).findFirst().orElse("");
      String fix =
          content.matches(" *\t.*")
              ? "Maybe indent with spaces, not tabs."
              : "Maybe check the indentation and brackets, or put the expression in double quotes.";
      throw new Place(file, numbered ? line : 0, "")
          .error("this is not valid YAML (" + error.getProblem().strip() + ")", fix);
    } catch (BadInputException explained) {
      throw explained;
    } catch (YamlEngineException | IndexOutOfBoundsException | IllegalArgumentException error) {
      throw Place.of(file)
          .error(
              "this is not YAML text",
              "Maybe it is another kind of file, or holds a control character.");
    }
  }

  private Tree document() {
    Tree root = null;
    while (events.hasNext()) {
      Event event = events.next();
      if (!(event instanceof NodeEvent)) {
        continue;
      }
      Tree tree = value(event, place(event), 0, false);
      if (root != null && !tree.isNull()) {
        throw place(event)
            .error("a second YAML document starts here", "Maybe remove the '---' line.");
      }
      root = tree.isNull() ? root : tree;
    }
    return root == null ? new Tree.Scalar("", false, Place.of(file)) : root;
  }

  private Tree value(Event event, Place place, int depth, boolean inFlow) {
    int before = values;
    int outerDeepest = deepest;
    deepest = depth;
    Tree tree;
    if (event instanceof AliasEvent alias) {
      Anchored target = anchors.get(alias.getAlias().getValue());
      if (target == null) {
        throw place.error(
            "the alias *" + alias.getAlias().getValue() + " has no finished anchor above it",
            "Maybe quote the expression.");
      }
      values += target.values();
      deepest += target.depth();
      tree = target.tree();
    } else if (event instanceof ScalarEvent scalar) {
      tree = scalar(scalar, place, inFlow);
    } else {
      requireWithinLimits(place);
      boolean flow = ((CollectionStartEvent) event).isFlow();
      tree =
          event.getEventId() == Event.ID.MappingStart
              ? mapping(place, depth + 1, flow)
              : sequence(place, depth + 1, flow);
    }
    values++;
    requireWithinLimits(place);
    Optional<Anchor> anchor =
        event instanceof AliasEvent ? Optional.empty() : ((NodeEvent) event).getAnchor();
    anchor.ifPresent(
        name -> anchors.put(name.getValue(), new Anchored(tree, values - before, deepest - depth)));
    deepest = Math.max(deepest, outerDeepest);
    return tree;
  }

  private void requireWithinLimits(Place place) {
    if (deepest > MAX_DEPTH) {
      throw place.error(
          "the YAML is nested deeper than " + MAX_DEPTH + " levels",
          "Maybe a bracket is not closed.");
    }
    if (values > MAX_VALUES) {
      throw place.error(
          "the config has more than " + MAX_VALUES + " values, with its aliases spelled out",
          "Maybe build large constants with expressions.");
    }
  }

  private Tree scalar(ScalarEvent event, Place place, boolean inFlow) {
    String text = event.getValue();
    if (inFlow
        && event.isPlain()
        && text.chars().filter(c -> c == '(').count()
            > text.chars().filter(c -> c == ')').count()) {
      throw place.error(
          "YAML cut the expression at a comma, leaving " + Text.quote(text),
          "Inside { } or [ ], put an expression with a comma in quotes, like \"uniform(0, 10)\".");
    }
    return new Tree.Scalar(text, !event.isPlain(), place);
  }

  private Tree sequence(Place place, int depth, boolean flow) {
    List<Tree> items = new ArrayList<>();
    for (Event event = events.next(); event instanceof NodeEvent; event = events.next()) {
      items.add(value(event, place(event), depth, flow));
    }
    return new Tree.Sequence(items, place);
  }

  private Tree mapping(Place place, int depth, boolean flow) {
    Map<String, Tree> entries = new LinkedHashMap<>();
    Set<String> written = new HashSet<>();
    for (Event event = events.next(); event instanceof NodeEvent; event = events.next()) {
      Place at = place(event);
      if (!(value(event, at, depth, flow) instanceof Tree.Scalar key)) {
        throw at.error("a key is a list or a mapping", "Maybe put the expression in quotes.");
      }
      Tree value = value(events.next(), at, depth, flow);
      if (key.text().equals("<<") && value instanceof Tree.Mapping merged) {
        merged.entries().forEach(entries::putIfAbsent);
      } else if (written.add(key.text())) {
        entries.put(key.text(), value);
      } else {
        throw at.error("the key " + Text.quote(key.text()) + " stands twice", "Maybe remove one.");
      }
    }
    return new Tree.Mapping(entries, place);
  }

  private Place place(Event event) {
    return new Place(
        file, numbered ? event.getStartMark().map(mark -> mark.getLine() + 1).orElse(0) : 0, "");
  }
}
