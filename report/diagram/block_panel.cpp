#include <fmt/format.h>

#include "report/diagram/panels.h"

namespace failtime::report::diagram {
namespace {

class BlockDrafter {
 public:
  BlockDrafter(const Forest& forest, const Captioner& captioner) : forest_(forest), captioner_(captioner) {}

  Panel run() && {
    for (const Branch& root : forest_) {
      if (root.parent) continue;
      const std::size_t start = panel_.add({Shape::Terminal});
      const Ports ports = add(root, std::nullopt);
      panel_.links.push_back({start, ports.entry});
      panel_.links.push_back({ports.exit, panel_.add({Shape::Terminal})});
    }
    return std::move(panel_);
  }

 private:
  struct Ports {
    std::size_t entry, exit;
  };
  using FrameId = std::optional<std::size_t>;

  [[nodiscard]] Kind kind_of(const Branch& branch) const {
    return captioner_.graph.kind(branch.slot.members.front());
  }

  [[nodiscard]] std::string count_of(const Branch& branch) const {
    if (!branch.parent || branch.form == Branch::Form::Rest) return "";
    const Slot& slot = branch.slot;
    if (slot.least == 1 && slot.most == 1) return slot.members.size() > 1 ? "one in each" : "";
    const Kind kind = kind_of(forest_[*branch.parent]);
    const bool of_stack = forest_[*branch.parent].slot.members.size() > 1;
    return times(slot.each()) +
           (kind == Kind::Or ? " in series" : (kind == Kind::And ? " in parallel" : "")) +
           (of_stack ? ", in each" : "");
  }

  Ports add(const Branch& branch, FrameId frame) {
    Caption caption = captioner_.caption_of(forest_, branch, count_of(branch));
    if (const std::string role = captioner_.role_of(forest_, branch); !role.empty())
      caption.lines.insert(caption.lines.begin(), role);
    if (branch.form != Branch::Form::Open) {
      const std::size_t block = panel_.add({Shape::Block, std::move(caption), "", frame});
      return {block, block};
    }
    if (!caption.is_empty()) {
      panel_.frames.push_back({std::move(caption), frame});
      frame = panel_.frames.size() - 1;
    }
    if (branch.children.empty()) {
      const std::size_t wire = panel_.add({Shape::Join, {}, "", frame});
      return {wire, wire};
    }
    const Kind kind = kind_of(branch);
    const Ports ports = kind == Kind::Or || branch.children.size() == 1 ? in_series(branch, frame)
                                                                        : side_by_side(branch, frame);
    if (kind == Kind::Or || kind == Kind::And) return ports;
    const std::size_t voter =
        panel_.add({Shape::Voter, {}, captioner_.mark_of(branch.slot.members.front()), frame});
    panel_.links.push_back({ports.exit, voter});
    return {ports.entry, voter};
  }

  Ports in_series(const Branch& branch, FrameId frame) {
    Ports whole = add(forest_[branch.children.front()], frame);
    for (const std::size_t child : std::span(branch.children).subspan(1)) {
      const Ports next = add(forest_[child], frame);
      panel_.links.push_back({std::exchange(whole.exit, next.exit), next.entry});
    }
    return whole;
  }

  Ports side_by_side(const Branch& branch, FrameId frame) {
    const Ports whole = {panel_.add({Shape::Fork, {}, "", frame}), panel_.add({Shape::Join, {}, "", frame})};
    for (const std::size_t child : branch.children) {
      const Ports ports = add(forest_[child], frame);
      panel_.links.insert(panel_.links.end(), {{whole.entry, ports.entry}, {ports.exit, whole.exit}});
    }
    return whole;
  }

  const Forest& forest_;
  const Captioner& captioner_;
  Panel panel_ = {Panel::Style::Blocks};
};

}  // namespace

Panel block_panel(const Forest& forest, const Captioner& captioner) {
  return BlockDrafter(forest, captioner).run();
}

}  // namespace failtime::report::diagram
