#include <fmt/format.h>
#include <fmt/ranges.h>

#include "report/diagram/panels.h"

namespace failtime::report::diagram {
namespace {

Symbol gate_symbol(NodeId gate, const Captioner& captioner) {
  const Graph& graph = captioner.graph;
  const Kind kind = graph.kind(gate);
  if (kind == Kind::Or && graph.inputs(gate).size() == 1 && !graph.name(gate).empty()) return {Shape::Alias};
  if (captioner.subject.is_tree && (kind == Kind::Pand || kind == Kind::Por))
    return {kind == Kind::Pand ? Shape::Pand : Shape::Por, {}, graph[gate].exclusive ? "<" : ""};
  if (kind == Kind::Not || kind == Kind::Xor) return {kind == Kind::Not ? Shape::Not : Shape::Xor};
  const Shape standard = kind == Kind::And ? Shape::And : Shape::Or;
  return {captioner.subject.is_tree && is_static_gate(kind) ? standard : Shape::Plate,
          {},
          captioner.mark_of(gate)};
}

Symbol tree_symbol(const Branch& branch, const Captioner& captioner) {
  const NodeId first = branch.slot.members.front();
  if (branch.form == Branch::Form::Open) return gate_symbol(first, captioner);
  if (branch.form == Branch::Form::Rest || !captioner.subject.is_tree) return {Shape::Alias};
  if (branch.form != Branch::Form::Leaf) return {Shape::Transfer};
  return {captioner.graph.lifetime(first).is_house ? Shape::House : Shape::Event};
}

std::string link_label(const Forest& forest, const Branch& branch, const Captioner& captioner) {
  std::vector<std::string> words = {captioner.role_of(forest, branch)};
  const Slot& slot = branch.slot;
  const bool of_stack = forest[*branch.parent].slot.members.size() > 1;
  if (branch.form == Branch::Form::Rest) return "";
  if (of_stack && (slot.least != 1 || slot.most != 1)) words.push_back(slot.each() + " each");
  if (!of_stack && slot.listings > slot.members.size())
    words.push_back(fmt::format("{} inputs", slot.listings));
  std::erase(words, "");
  return fmt::format("{}", fmt::join(words, ", "));
}

}  // namespace

Panel tree_panel(const Forest& forest, const Captioner& captioner) {
  Panel panel = {Panel::Style::Tree};
  for (const Branch& branch : forest) {
    const std::size_t index = panel.add(tree_symbol(branch, captioner));
    panel.symbols.back().caption = captioner.caption_of(forest, branch);
    if (branch.parent) panel.links.push_back({*branch.parent, index, link_label(forest, branch, captioner)});
  }
  return panel;
}

}  // namespace failtime::report::diagram
