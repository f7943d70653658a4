#include "report/cut_sets.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "report/json.h"
#include "report/results.h"
#include "report/table.h"

namespace failtime::report {
namespace {

using eval::CutSets;

class CutWriter {
 public:
  CutWriter(const CutSets& found, const eval::CutRequest& request, const Style& style)
      : found_(found),
        request_(request),
        digits_(style.shown_digits()),
        count_(found.count.fraction_digits().first) {
    for (const CutSets::Set& set : found.labels.empty() ? std::span<const CutSets::Set>() : found.sets) {
      for (const std::string& name : names_of(set)) {
        if (const auto label = found.labels.find(name); label != found.labels.end()) labels_.insert(*label);
      }
    }
  }

  [[nodiscard]] std::string as_json() const {
    json::Object object;
    object.add("count", count_);
    if (shows_time()) object.add("time", json::number(to_text(*request_.time)));
    if (found_.total) object.add(total_name(), found_.total->text(digits_));
    if (found_.order_matters) object.add("worst_order", "true");
    if (request_.counts_only) return object.in_lines() + '\n';
    std::vector<std::string> sets;
    std::vector<std::string> details;
    for (const CutSets::Set& set : found_.sets) {
      sets.push_back(json::strings(names_of(set)));
      if (has_details()) details.push_back(details_of(set));
    }
    object.add(request_.paths ? "path_sets" : "cut_sets", json::list(sets));
    if (has_details()) object.add("details", json::list(details));
    if (!labels_.empty()) {
      json::Object labels;
      for (const auto& [name, label] : labels_) labels.add(name, json::string(label));
      object.add("labels", labels.in_lines());
    }
    return object.in_lines() + '\n';
  }

  [[nodiscard]] std::string as_csv() const {
    return request_.counts_only ? to_csv({{"count"}, {count_}}) : to_csv(rows(true));
  }

  [[nodiscard]] Passage as_passage() const {
    if (request_.counts_only) return {{}, count_ + '\n'};
    std::string text =
        fmt::format("{} minimal {}{}", count_,
                    request_.paths ? "path set" : (found_.is_dynamic ? "cut sequence" : "cut set"),
                    found_.count == 1 ? "" : "s");
    if (request_.most_order) text += fmt::format(", of order {} or less", *request_.most_order);
    if (request_.cutoff) text += fmt::format(", with a probability of {} or more", request_.cutoff->text());
    if (found_.count > static_cast<std::int64_t>(found_.sets.size()))
      text += fmt::format("; the {} most probable shown", found_.sets.size());
    text += ".\n";
    if (found_.total) {
      text +=
          fmt::format("A share is the probability over the {}, {}{}.\n", total_name(),
                      found_.total->text(digits_), shows_time() ? " at time " + to_text(*request_.time) : "");
    }
    if (found_.order_matters)
      text += "The order of dependencies matters; that total is of its worst order.\n";
    if (found_.is_dynamic)
      text += "A -> B: A fails before B. Failures that a comma separates may come in any order.\n";
    if (found_.has_negation) {
      text += request_.paths
                  ? "The model has negation: each set keeps it working if all other components have failed.\n"
                  : "The model has negation: each set fails it if all other components work.\n";
    }
    return {found_.sets.empty() ? Table() : rows(false), text};
  }

 private:
  [[nodiscard]] bool has_details() const { return request_.time || found_.may_have_order; }
  [[nodiscard]] bool shows_time() const { return request_.time && !found_.is_timeless; }
  [[nodiscard]] std::string_view total_name() const {
    if (found_.has_repair) return request_.paths ? "availability" : "unavailability";
    return request_.paths ? "reliability" : "unreliability";
  }

  [[nodiscard]] std::vector<std::string> names_of(const CutSets::Set& set) const {
    std::vector<std::string> names;
    for (const std::uint32_t item : set.items)
      std::ranges::copy(found_.items[item].names, std::back_inserter(names));
    return names;
  }

  /// A component without a label stands by its name.
  [[nodiscard]] std::string labels_of(const CutSets::Set& set) const {
    std::vector<std::string> words = names_of(set);
    for (std::string& word : words) {
      if (const auto label = labels_.find(word); label != labels_.end()) word = label->second;
    }
    return fmt::format("{}", fmt::join(words, "; "));
  }

  [[nodiscard]] std::string share_of(const CutSets::Set& set, std::string_view unknown) const {
    return found_.total && !found_.total->is_zero() ? (set.probability / *found_.total).text(digits_)
                                                    : std::string(unknown);
  }

  [[nodiscard]] std::string details_of(const CutSets::Set& set) const {
    json::Object details;
    if (request_.time)
      details.add("probability", set.probability.text(digits_)).add("share", share_of(set, "null"));
    std::vector<std::string> ordered;
    for (const std::uint32_t item : set.items) {
      if (found_.items[item].is_ordered) ordered.push_back(json::strings(found_.items[item].names));
    }
    if (found_.may_have_order) details.add("ordered", fmt::format("[{}]", fmt::join(ordered, ", ")));
    return details.in_one_line();
  }

  [[nodiscard]] Table rows(bool is_csv) const {
    Table table = {{"order"}};
    if (request_.time) table.back().insert(table.back().end(), {"probability", "share"});
    table.back().emplace_back("components");
    if (!labels_.empty()) table.back().emplace_back("labels");
    for (const CutSets::Set& set : found_.sets) {
      std::vector<std::string> row = {std::to_string(names_of(set).size())};
      if (request_.time) row.insert(row.end(), {set.probability.text(digits_), share_of(set, "")});
      std::vector<std::string> parts;
      parts.reserve(set.items.size());
      for (const std::uint32_t item : set.items)
        parts.push_back(fmt::format(
            "{}", fmt::join(found_.items[item].names, found_.items[item].is_ordered ? " -> " : ", ")));
      const std::string all = fmt::format("{}", fmt::join(parts, ", "));
      row.push_back(is_csv ? as_csv_text(all) : (all.empty() ? "(none)" : all));
      if (!labels_.empty()) row.push_back(is_csv ? as_csv_text(labels_of(set)) : labels_of(set));
      table.push_back(std::move(row));
    }
    return table;
  }

  const CutSets& found_;
  const eval::CutRequest& request_;
  int digits_;
  std::string count_;
  Labels labels_;  // Of the components that are listed.
};

}  // namespace

Passage describe_cut_sets(const CutSets& found, const eval::CutRequest& request, const Style& style) {
  return CutWriter(found, request, style).as_passage();
}

std::string write_cut_sets(const CutSets& found, const eval::CutRequest& request, const Style& style) {
  const CutWriter writer(found, request, style);
  if (style.format == Format::Table) return to_text(writer.as_passage());
  return style.format == Format::Json ? writer.as_json() : writer.as_csv();
}

}  // namespace failtime::report
