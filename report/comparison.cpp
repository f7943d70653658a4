#include "report/comparison.h"

#include <fmt/format.h>

#include <array>

#include "core/spelling.h"
#include "report/json.h"
#include "report/table.h"

namespace failtime::report {
namespace {

using equiv::Comparison;
using equiv::Counterexample;
using equiv::Holdout;
using equiv::Mismatch;
using equiv::Side;
using equiv::Verdict;

constexpr std::size_t kMostListed = 20;

std::string name_of(Verdict verdict) {
  constexpr std::array kNames = {"equivalent", "different", "unknown"};
  return kNames.at(static_cast<std::size_t>(verdict));
}

std::string name_of(Mismatch::Aspect aspect) {
  constexpr std::array kNames = {"law", "dormancy", "activation"};
  return kNames.at(static_cast<std::size_t>(aspect));
}

std::string name_of(Side side) { return side == Side::First ? "first" : "second"; }

std::string tell(const Counterexample& example, const std::string& failed, const std::string& survivor) {
  const std::size_t count = example.failures.size();
  std::string text =
      fmt::format("\nWhen {} {}, {} has failed, but {} still works.\n",
                  in_words(example.failures, kMostListed), count == 1 ? "fails" : "fail", failed, survivor);
  if (count > 1) text += fmt::format("  No fewer than these {} failures tell the two apart.\n", count);
  if (!example.route.empty())
    text +=
        fmt::format("  In {}, the failure passes through {}.\n", failed, fmt::join(example.route, ", then "));
  for (const Holdout& holdout : example.holdouts) {
    text += fmt::format("  In {}, {} holds: it has {} of the {} failures that it takes.\n", survivor,
                        holdout.gate, holdout.failed, holdout.needed);
  }
  if (!example.unused.empty())
    text += fmt::format("  {} does not use {}.\n", survivor, in_words(example.unused));
  return text;
}

std::string tell(const Mismatch& mismatch, const std::string& first, const std::string& second) {
  const std::string sides =
      fmt::format("{} in {}, but {} in {}", mismatch.first, first, mismatch.second, second);
  if (mismatch.aspect == Mismatch::Aspect::Activation) {
    const std::string when =
        mismatch.after.empty() ? "at the start" : "after the failure of " + in_words(mismatch.after);
    return fmt::format("{} wakes at different moments: {}, it is {}.\n", mismatch.component, when, sides);
  }
  const bool is_rate = mismatch.first.starts_with("lambda=") && mismatch.second.starts_with("lambda=") &&
                       (mismatch.first + mismatch.second).find(' ') == std::string::npos;
  const std::string_view law = is_rate ? "failure rate" : "lifetime law";
  return fmt::format("The {} of {} differs: {}.\n",
                     mismatch.aspect == Mismatch::Aspect::Law ? law : "dormancy", mismatch.component, sides);
}

std::string to_prose(const Comparison& comparison, const std::string& first, const std::string& second) {
  if (comparison.verdict == Verdict::Unknown) return fmt::format("unknown: {}\n", comparison.method);
  if (comparison.verdict == Verdict::Equivalent) {
    return fmt::format(
        "equivalent: {} and {} are the same system.\nProved by {} over {} components, for these parameter "
        "values.\n",
        first, second, comparison.method, comparison.components);
  }
  std::string text = fmt::format("different: {} and {} are not the same system.\n", first, second);
  if (const auto& example = comparison.counterexample) {
    text += example->failed == Side::First ? tell(*example, first, second) : tell(*example, second, first);
  }
  const std::span<const Mismatch> mismatches = comparison.mismatches;
  if (!mismatches.empty()) text += '\n';
  for (const Mismatch& mismatch : mismatches.first(std::min(mismatches.size(), kMostListed / 4)))
    text += tell(mismatch, first, second);
  if (mismatches.size() > kMostListed / 4)
    text += fmt::format("... and {} more; --format json lists all.\n", mismatches.size() - kMostListed / 4);
  return text;
}

std::string to_json(const Comparison& comparison) {
  json::Object object;
  object.add("verdict", json::string(name_of(comparison.verdict))).add("for_all", "false");
  object.add(comparison.verdict == Verdict::Unknown ? "reason" : "method", json::string(comparison.method));
  if (const auto& example = comparison.counterexample) {
    object.add("counterexample", json::Object()
                                     .add("failures", json::strings(example->failures))
                                     .add("failed", json::string(name_of(example->failed)))
                                     .in_one_line());
  }
  std::vector<std::string> differences;
  for (const auto& [component, aspect, first, second, after] : comparison.mismatches) {
    json::Object entry;
    entry.add("component", json::string(component)).add("in", json::string(name_of(aspect)));
    entry.add("first", json::string(first)).add("second", json::string(second));
    if (aspect == Mismatch::Aspect::Activation) entry.add("after", json::strings(after));
    differences.push_back(entry.in_one_line());
  }
  if (!differences.empty()) object.add("differences", json::list(differences));
  return object.in_lines() + '\n';
}

Table to_table(const Comparison& comparison) {
  const std::string verdict = name_of(comparison.verdict);
  Table table = {{"verdict", "in", "component", "first", "second"}};
  if (const auto& example = comparison.counterexample) {
    const bool first = example->failed == Side::First;
    for (const std::string& failure : example->failures) {
      table.push_back(
          {verdict, "logic", as_csv_text(failure), first ? "failed" : "works", first ? "works" : "failed"});
    }
  }
  for (const Mismatch& mismatch : comparison.mismatches) {
    table.push_back({verdict, name_of(mismatch.aspect), as_csv_text(mismatch.component), mismatch.first,
                     mismatch.second});
  }
  if (table.size() == 1) table.push_back({verdict, "", "", "", ""});
  return table;
}

}  // namespace

std::string write_comparison(const Comparison& comparison, const std::string& first,
                             const std::string& second, Format format) {
  if (format == Format::Json) return to_json(comparison);
  return format == Format::Csv ? to_csv(to_table(comparison))
                               : printable(to_prose(comparison, first, second));
}

}  // namespace failtime::report
