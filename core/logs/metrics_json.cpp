#include "core/logs/metrics_json.hpp"

namespace georank {
namespace {

/// Calls `field(name, member)` for each stored member, for writing and reading alike.
template <class Value, class Field>
void totals_of(Value& metrics, const Field& field) {
  field("edges", metrics.edges);
  field("volume", metrics.volume);
  field("hops", metrics.hops);
  field("weighted_hops", metrics.weighted_hops);
  field("off_node_edges", metrics.off_node_edges);
  field("off_node_volume", metrics.off_node_volume);
  field("worst_node_volume", metrics.worst_node_volume);
  field("max_data", metrics.max_data);
  field("max_latency", metrics.max_latency);
}

template <class Value, class Field>
void fields_of(Value& links, const Field& field) {
  field("name", links.name);
  field("links_used", links.links_used);
  field("total_data", links.total_data);
  field("max_data", links.max_data);
  field("max_latency", links.max_latency);
}

template <class Value, class Field>
void level_fields(Value& level, const Field& field) {
  field("name", level.name);
  field("crossing_edges", level.crossing_edges);
  field("crossing_volume", level.crossing_volume);
}

template <class Value, class Field>
void priced_fields(Value& metrics, const Field& field) {
  field("messages", metrics.messages);
  field("off_node_messages", metrics.off_node_messages);
  field("cost", metrics.cost.overlapped);
  field("cost_one_by_one", metrics.cost.one_by_one);
}

}  // namespace

Json metrics_to_json(const PricedMetrics& metrics) {
  Json json{{"average_hops", metrics.average_hops()},
            {"average_weighted_hops", metrics.average_weighted_hops()}};
  totals_of(metrics, field_writer(json));
  json["modelled_volume"] = metrics.modelled_volume;
  json["modelled_off_node_volume"] = metrics.modelled_off_node_volume;
  priced_fields(metrics, field_writer(json));
  for (const InnerLevelMetrics& level : metrics.inner_levels) {
    level_fields(level, field_writer(json["inner_levels"].emplace_back()));
  }
  Json& links = json["links"] = Json::array();
  for (const LinkClassMetrics& entry : metrics.links) {
    fields_of(entry, field_writer(links.emplace_back()));
  }
  return json;
}

PricedMetrics metrics_from_json(const Json& json, int nodes) {
  PricedMetrics metrics;
  totals_of(metrics, field_reader(json));
  metrics.modelled_volume = json.value("modelled_volume", 0.0);
  metrics.modelled_off_node_volume = json.value("modelled_off_node_volume", 0.0);
  for (const Json& entry : json.value("inner_levels", Json::array())) {
    level_fields(metrics.inner_levels.emplace_back(), field_reader(entry));
  }
  for (const Json& entry : json.at("links")) {
    fields_of(metrics.links.emplace_back(), field_reader(entry));
  }
  if (!json.contains("cost")) return priced_by_totals(metrics, nodes);
  priced_fields(metrics, field_reader(json));
  metrics.busiest = metrics.cost;
  return metrics;
}

Json saving_to_json(const Saving& saving) {
  Json json{{"seconds_saved", saving.seconds},
            {"least", saving.least},
            {"most", saving.most},
            {"probed", saving.is_measured}};
  if (saving.search > 0) json["search_seconds"] = saving.search;
  return json;
}

Saving saving_from_json(const Json& json) {
  return {bounded_amount(json.at("seconds_saved")), bounded_amount(json.at("least")),
          bounded_amount(json.at("most")), json.at("probed").get<bool>(),
          bounded_amount(json.value("search_seconds", Json(0)))};
}

std::string scores_as_json(const Scores& scores) {
  Json json{{"format_version", 1},
            {"pattern", scores.pattern},
            {"machine", scores.machine},
            {"default", metrics_to_json(scores.launcher)}};
  if (scores.mapped) json["mapped"] = metrics_to_json(*scores.mapped);
  if (scores.forecast) json["forecast"] = saving_to_json(*scores.forecast);
  return to_text(json);
}

}  // namespace georank
