package org.polgrad.model.checkpoint;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.util.ArrayList;
import java.util.List;
import org.polgrad.core.graph.Items;

/**
 * The names of items in a policy's graph. Each list stands once, and an axis gives its position.
 */
record ItemsCodec(List<Items> all) {
  static ItemsCodec of(JsonObject graph) {
    List<Items> all = new ArrayList<>();
    for (JsonElement each : graph.has("items") ? graph.getAsJsonArray("items") : new JsonArray()) {
      JsonObject items = each.getAsJsonObject();
      all.add(
          new Items(
              texts(items.get("keys")),
              items.getAsJsonArray("names").asList().stream().map(ItemsCodec::texts).toList()));
    }
    return new ItemsCodec(all);
  }

  private static List<String> texts(JsonElement array) {
    return array.getAsJsonArray().asList().stream().map(JsonElement::getAsString).toList();
  }

  private static JsonArray array(List<String> texts) {
    JsonArray array = new JsonArray();
    texts.forEach(array::add);
    return array;
  }

  void addTo(JsonObject graph) {
    JsonArray list = new JsonArray();
    for (Items items : all) {
      JsonObject json = new JsonObject();
      json.add("keys", array(items.keys()));
      json.add("names", new JsonArray());
      items.names().forEach(name -> json.getAsJsonArray("names").add(array(name)));
      list.add(json);
    }
    if (!all.isEmpty()) {
      graph.add("items", list);
    }
  }

  void addAxes(JsonObject entry, List<Items> axes) {
    if (!axes.isEmpty()) {
      entry.add("axes", new JsonArray());
      axes.forEach(items -> entry.getAsJsonArray("axes").add(all.indexOf(items)));
    }
  }

  List<Items> axes(JsonObject entry) {
    return !entry.has("axes")
        ? List.of()
        : entry.getAsJsonArray("axes").asList().stream()
            .map(at -> at.getAsInt() < 0 ? Items.NONE : all.get(at.getAsInt()))
            .toList();
  }
}
