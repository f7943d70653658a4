#pragma once

#include <functional>
#include <vector>

#include "analysis/cuts/families.h"
#include "eval/methods/bdd/manager.h"

namespace failtime::eval {

/// Zero-suppressed diagrams of families in which no set holds another.
class Zdd {
 public:
  /// A node of the store. Its high branch is kept negated, so that the store never takes it for the low one.
  using Sets = bdd::Function;
  static constexpr Sets kNoSet = Sets::False, kEmptySet = static_cast<Sets>(2);

  /// Among the minimal sets of a monotone function, a set that holds one of the others is that one.
  Zdd(bool is_monotone, const Budget& budget);

  [[nodiscard]] Sets make(std::uint32_t level, Sets without, Sets with) {
    return with == kNoSet ? without : store_.make(level, without, negation(with));
  }
  /// The sets of the first family that hold none of the second.
  [[nodiscard]] Sets without_supersets(Sets sets, Sets smaller);
  [[nodiscard]] SetFamilies::Id copy(Sets sets, SetFamilies& families,
                                     const std::function<SetFamilies::Id(std::uint32_t level)>& factor) const;

 private:
  struct Memo {
    Sets sets, smaller, result;
  };
  struct Frame {
    Sets sets, smaller, without;
    int stage;
  };

  [[nodiscard]] Sets without(Sets sets) const { return store_.branch(sets, false); }
  [[nodiscard]] Sets with(Sets sets) const { return negation(store_.branch(sets, true)); }
  [[nodiscard]] Memo& memo_of(Sets sets, Sets smaller);
  void begin(Sets sets, Sets smaller);

  bool is_monotone_;
  const Budget& budget_;
  bdd::Manager store_;
  std::vector<Memo> memos_;
  std::vector<Frame> stack_;
  Sets result_{};
  std::size_t steps_ = 0;
};

}  // namespace failtime::eval
