#include "analysis/cuts/zdd.h"

#include "base/hash.h"

namespace failtime::eval {
namespace {

constexpr std::size_t kFirstMemos = 64, kMostMemos = std::size_t{1} << 23U;

}  // namespace

Zdd::Zdd(bool is_monotone, const Budget& budget)
    : is_monotone_(is_monotone), budget_(budget), store_(budget), memos_(kFirstMemos) {
  (void)store_.variable(bdd::Manager::kConstantLevel);  // Its first node is the empty set.
}

Zdd::Memo& Zdd::memo_of(Sets sets, Sets smaller) {
  return memos_[mix(mix(0, index_of(sets)), index_of(smaller)) & (memos_.size() - 1)];
}

/// Sets the result, or pushes a frame that will.
void Zdd::begin(Sets sets, Sets smaller) {
  while (sets > kEmptySet && store_.level(smaller) < store_.level(sets)) smaller = without(smaller);
  if (sets == smaller || smaller == kEmptySet) {
    result_ = kNoSet;
  } else if (sets == kNoSet || sets == kEmptySet || smaller == kNoSet) {
    result_ = sets;
  } else if (const Memo& memo = memo_of(sets, smaller); memo.sets == sets && memo.smaller == smaller) {
    result_ = memo.result;
  } else {
    stack_.push_back({sets, smaller, {}, 0});
    budget_.check_round(++steps_);
    if (steps_ > 4 * memos_.size() && memos_.size() < kMostMemos) memos_.resize(2 * memos_.size());
  }
}

Zdd::Sets Zdd::without_supersets(Sets sets, Sets smaller) {
  for (begin(sets, smaller); !stack_.empty();) {
    Frame& frame = stack_.back();
    const bool is_level = store_.level(frame.sets) == store_.level(frame.smaller);
    const Sets lacking = is_level ? without(frame.smaller) : frame.smaller;
    const int stage = frame.stage++;
    if (stage == 0) {
      begin(without(frame.sets), lacking);
    } else if (stage == 1) {
      frame.without = result_;
      begin(with(frame.sets), is_level ? with(frame.smaller) : kNoSet);
    } else if (stage == 2 && !is_monotone_) {
      begin(result_, lacking);
    } else {
      result_ = make(store_.level(frame.sets), frame.without, result_);
      memo_of(frame.sets, frame.smaller) = {frame.sets, frame.smaller, result_};
      stack_.pop_back();
    }
  }
  return result_;
}

SetFamilies::Id Zdd::copy(Sets sets, SetFamilies& families,
                          const std::function<SetFamilies::Id(std::uint32_t level)>& factor) const {
  std::vector<SetFamilies::Id> copies(store_.size() / 2, SetFamilies::kNoSet);
  const auto copy_of = [&](Sets each) -> SetFamilies::Id& { return copies[index_of(each) / 2]; };
  copy_of(kEmptySet) = SetFamilies::kEmptySet;
  for (const bdd::Function function : store_.nodes_of(sets)) {
    const Sets node = index_of(function) % 2 == 0 ? function : negation(function);
    if (copy_of(node) == SetFamilies::kNoSet)
      copy_of(node) = families.join(factor(store_.level(node)), copy_of(with(node)), copy_of(without(node)));
  }
  return copy_of(sets);
}

}  // namespace failtime::eval
