#include "base/spelling.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <vector>

namespace failtime {
namespace {

/// Insertions, deletions, replacements and swaps of neighbours that turn one word into the other.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> older(b.size() + 1);
  std::vector<std::size_t> previous(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{0});
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(previous);
    previous.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
  }
  return row.back();
}

/// Words that are spelled nearly alike and mean something else, so that one is no slip for the other.
bool are_false_friends(std::string a, std::string b) {
  for (std::string* word : {&a, &b}) word->erase(0, word->find_first_not_of('-'));
  const auto is_mean_time = [](std::string_view word) {
    return word == "mttf" || word == "mttr" || word == "mtbf" || word == "mdt" || word == "mut";
  };
  return a == "un" + b || b == "un" + a || (a != b && is_mean_time(a) && is_mean_time(b));
}

}  // namespace

std::string lower_case(std::string_view text) {
  std::string lowered(text);
  for (char& letter : lowered) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lowered;
}

std::string did_you_mean(std::string_view word, std::span<const std::string_view> candidates,
                         std::string otherwise) {
  constexpr std::size_t kLongestWord = 200;
  constexpr std::size_t kMostCandidates = 20'000;
  if (word.size() > kLongestWord) return otherwise;
  const std::string wanted = lower_case(word);
  std::size_t too_far = 1 + (word.size() + 1) / 3;
  for (const std::string_view candidate : candidates.first(std::min(candidates.size(), kMostCandidates))) {
    if (candidate.size() >= word.size() + too_far || word.size() >= candidate.size() + too_far) continue;
    const std::size_t distance = edit_distance(wanted, lower_case(candidate));
    if (distance >= too_far || are_false_friends(wanted, lower_case(candidate))) continue;
    too_far = distance;
    otherwise = fmt::format("did you mean '{}'?", candidate);
  }
  return otherwise;
}

std::string in_words(std::span<const std::string> items, std::size_t most) {
  const std::size_t shown = std::min(items.size(), most);
  std::string text;
  for (std::size_t i = 0; i < shown; ++i) {
    if (i > 0) text += i + 1 == items.size() ? " and " : ", ";
    text += items[i];
  }
  if (shown < items.size()) text += fmt::format(" and {} more", items.size() - shown);
  return text;
}

}  // namespace failtime
