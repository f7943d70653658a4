#include "eval/simulation/checkpoint_hash.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <boost/crc.hpp>
#include <map>

namespace failtime::eval::sim {
namespace {

std::string hashed(const Rational& number) { return number.text(40); }

std::string_view hashed(Kind kind) {
  switch (kind) {
    case Kind::Component:
      return "component 0";
    case Kind::Or:
      return "gate 1";
    case Kind::And:
      return "gate 2";
    case Kind::Vote:
      return "gate 3";
    case Kind::Pand:
      return "pand gate 4";
    case Kind::Por:
      return "por gate 5";
    case Kind::Spare:
      return "spare gate 6";
    case Kind::Seq:
      return "seq restriction 7";
    case Kind::Mutex:
      return "mutex restriction 8";
    case Kind::Dependency:
      return "dependency 9";
    case Kind::Not:
      return "negating gate 10";
    case Kind::Connects:
      return "connection 11";
    case Kind::Inspection:
      return "inspection 12";
    case Kind::Xor:
      return "negating gate 13";
    case Kind::CommonCause:
      return "common-cause group 14";
    case Kind::Sum:
      return "gate 15";
    case Kind::Demand:
      return "gate 16";
  }
  throw std::logic_error("a kind of element has no code in checkpoints");
}

int hashed(Method method) {
  switch (method) {
    case Method::Auto:
      return 0;
    case Method::Direct:
      return 1;
    case Method::Stratified:
      return 2;
    case Method::Rare:
      return 3;
  }
  throw std::logic_error("a method has no code in checkpoints");
}

std::string hashed(const Ctmc& process) {
  constexpr std::size_t kFirstMoves = 12;
  std::vector<std::string> rates;
  for (const Ctmc::Move& move : process.moves | std::views::take(kFirstMoves))
    rates.push_back(hashed(process.rates[move.rate]));
  return fmt::format("a Markov block of {} states, {} down, with rates {}{}", process.size(),
                     std::ranges::count(process.down, 1), fmt::join(rates, ", "),
                     process.moves.size() > kFirstMoves ? ", ..." : "");
}

std::string hashed(const Law& law);

/// Open-PSA's shifted Weibull law was a formula in format 1.
std::string hashed_shift(const law::Shifted& shifted) {
  const auto* exponential = std::get_if<law::Exponential>(&shifted.base);
  const auto* weibull = std::get_if<law::Weibull>(&shifted.base);
  if (!weibull && (!exponential || exponential->rate == 0))
    return fmt::format("shift={} {}", hashed(shifted.shift), hashed(unshifted(shifted)));
  return fmt::format("unavailability=glm(0, 1, 0, (max(time-{}, 0)/{})^{})", shifted.shift.exact_text(),
                     (weibull ? weibull->scale : 1 / exponential->rate).exact_text(),
                     weibull ? weibull->shape.exact_text() : "1");
}

std::string hashed(const Law& law) {
  return std::visit(
      Overloaded{[](const law::Fixed& l) { return "prob=" + hashed(l.probability); },
                 [](const law::Exponential& l) { return "lambda=" + hashed(l.rate); },
                 [](const law::Gamma& l) {
                   return l.shape.integer()
                              ? fmt::format("lambda={} phases={}", hashed(l.rate), hashed(l.shape))
                              : fmt::format("life=gamma({}, {})", hashed(l.shape), hashed(1 / l.rate));
                 },
                 [](const law::Weibull& l) {
                   return fmt::format("shape={} scale={}", hashed(l.shape), hashed(l.scale));
                 },
                 [](const law::LogNormal& l) {
                   return fmt::format("mean={} stddev={}", hashed(l.mean), hashed(l.stddev));
                 },
                 [](const law::Formula& l) { return "unavailability=" + l.source; },
                 [](const law::Shifted& l) { return hashed_shift(l); },
                 [](const law::Markov& l) { return hashed(*l.process); },
                 [](const law::Opaque& l) { return fmt::format("unknown law {}", l.number); },
                 [](const law::Table& l) { return fmt::format("a table of {} rows", l.rows.size()); }},
      law);
}

std::string hashed(const Lifetime& lifetime) {
  // This stops compiling when `Lifetime` gains a field, which must then be hashed at the end.
  const auto& [life, share, dormancy, dormant, transient, is_house, repair, alarm, is_inspected] = lifetime;
  std::string text = hashed(life);
  if (share != 1) text += " prob=" + hashed(share);
  if (repair != 0) text += " repair=" + hashed(repair);
  if (is_house) text += " (house event)";
  if (transient) text += " (transient)";
  text += dormant ? " a dormant law of " + hashed(*dormant) : " dorm=" + hashed(dormancy);
  text += fmt::format(" {} {}", alarm, is_inspected);
  for (const Law& law : {life, dormant.value_or(Law())}) {
    if (const auto* table = std::get_if<law::Table>(&law)) {
      for (const auto& [time, failed] : table->rows)
        text += fmt::format(" {}:{}", hashed(time), hashed(failed));
    }
  }
  if (const Ctmc* process = ctmc_of(lifetime)) {
    text += fmt::format(" {}", fmt::join(process->down, ""));
    for (const auto& [from, to, rate] : process->moves)
      text += fmt::format(" {}>{}:{}", from, to, hashed(process->rates[rate]));
  }
  // Later fields go here, each only if it differs from its default.
  return text;
}

std::string hashed_argument(const System& system, NodeId id) {
  if (system.kind(id) == Kind::Dependency) return hashed(system.probability(id));
  if (system.kind(id) == Kind::Inspection)
    return fmt::format("{} {}", system.schedule(id).phases, hashed(system.schedule(id).value));
  if (system.kind(id) != Kind::Connects) return std::to_string(system[id].argument);
  const auto& [network, sources, targets] = system.connection(id);
  std::string text = fmt::format("{} from {} to {}", fmt::join(network->vertices, ","),
                                 fmt::join(sources, ","), fmt::join(targets, ","));
  for (const auto& link : network->links)
    text += fmt::format(" {},{},{},{}", link.from, link.to, link.input, link.is_two_way);
  return text;
}

std::string hashed_node(const System& system, NodeId id, std::string_view argument) {
  std::string text = fmt::format("\n{} {} {}", hashed(system.kind(id)), system[id].exclusive, argument);
  for (const NodeId input : system.inputs(id)) text += fmt::format(" {}", index_of(input));
  return text;
}

}  // namespace

std::string checksum_of(std::string_view text) {
  boost::crc_optimal<64, 0x42F0E1EBA9EA3693, ~0ULL, ~0ULL, true, true> crc;
  crc.process_bytes(text.data(), text.size());
  return fmt::format("{:016x}", crc.checksum());
}

System in_checkpoint_order(System system) {
  NodeMap<std::uint32_t> heights(system.size());
  std::vector<NodeId> order;
  order.reserve(system.size());
  for (const NodeId id : system.ids()) {
    for (const NodeId input : system.inputs(id)) heights[id] = std::max(heights[id], heights[input] + 1);
    order.push_back(id);
  }
  const auto rank = [&](NodeId id) { return std::pair(heights[id], system[id].ordinal); };
  if (std::ranges::is_sorted(order, {}, rank)) return system;
  std::ranges::stable_sort(order, {}, rank);
  NodeMap<NodeId> renamed(system.size(), kNoNode);
  return subsystem(system, order, system.top(), renamed);
}

std::string hash_of_job(const System& system, const Request& request) {
  std::string text = fmt::format("{} {} {} {} {} {} {} {} {} {}", request.mttf, request.availability,
                                 request.samples.value_or(0), request.relative_error.value_or(0),
                                 request.confidence, request.seed, hashed(request.method), request.is_plain,
                                 request.wants_curve, index_of(system.top()));
  for (const eval::Time& time : request.times) text += time ? ' ' + hashed(*time) : " inf";
  for (const Lifetime& lifetime : system.lifetimes()) text += '\n' + hashed(lifetime);
  for (const NodeId id : system.ids()) text += hashed_node(system, id, hashed_argument(system, id));
  return checksum_of(text);
}

std::string hash_of_part(const System& part, std::string_view purpose) {
  std::string text = fmt::format("{} {}", purpose, index_of(part.top()));
  // A part shares the table of lifetimes with the whole, so its own are spelled in place.
  std::map<std::uint32_t, std::string> lifetimes;
  for (const NodeId id : part.ids()) {
    if (part.kind(id) != Kind::Component) {
      text += hashed_node(part, id, hashed_argument(part, id));
      continue;
    }
    const auto [entry, is_new] = lifetimes.try_emplace(part[id].argument);
    // A shifted law is not sampled as its formula is.
    const bool is_shifted = std::holds_alternative<law::Shifted>(part.lifetime(id).life);
    if (is_new) entry->second = checksum_of(hashed(part.lifetime(id)) + (is_shifted ? " shifted" : ""));
    text += hashed_node(part, id, entry->second + (part.activation().starts_dormant(id) ? " dormant" : ""));
  }
  return checksum_of(text);
}

}  // namespace failtime::eval::sim
