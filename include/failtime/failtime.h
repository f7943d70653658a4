#pragma once

// The public interface of failtime. Nothing here prints or exits: a function returns its answer or throws an
// `Error`. All may be called from several threads at once, also on the same objects.

#include <failtime/model.h>
#include <failtime/results.h>

namespace failtime::api {

/// With no measure: the MTTF, and times that span the system's life.
struct EvaluationOptions {
  std::vector<Value> times{};
  bool mttf = false;
  bool availability = false;    ///< At the times, and in the long run.
  std::optional<int> digits{};  ///< `write` shows them.
  bool explain = false;         ///< `write` shows the parts of the solution.
  std::vector<std::string> disabled_reductions{};
};

[[nodiscard]] FAILTIME_API Evaluation evaluate(const Model& model, const EvaluationOptions& options = {},
                                               const Job& job = {});

enum class Sampling : std::uint8_t { Auto, Direct, Stratified, Rare };

struct SimulationOptions {
  std::vector<Value> times{};
  bool mttf = false, availability = false;
  std::optional<std::uint64_t> samples{};  ///< For each estimate. With `relative_error`, the most.
  std::optional<double> relative_error{};
  double confidence = 0.95;
  std::uint64_t seed = 0;
  Sampling method = Sampling::Auto;
  bool plain = false;        ///< Samples also what could be solved.
  bool for_picture = false;  ///< Times that are not given are chosen densely enough to draw.
  std::string checkpoint{};  ///< A file to keep the progress in, and to resume from.
};

[[nodiscard]] FAILTIME_API Evaluation simulate(const Model& model, const SimulationOptions& options = {},
                                               const Job& job = {});

struct ComparisonOptions {
  bool for_all = false;         ///< Only a proof for all parameter values counts.
  bool structure_only = false;  ///< Lifetime laws are ignored.
  std::string map_file{};       ///< It pairs renamed components.
};

[[nodiscard]] FAILTIME_API Comparison compare(const Model& first, const Model& second,
                                              const ComparisonOptions& options = {}, const Job& job = {});

struct CutSetOptions {
  std::optional<Value> time{};  ///< Of the probabilities.
  std::optional<std::size_t> max_order{}, limit{};
  std::optional<Value> cutoff{};
  bool paths = false, count_only = false;
};

[[nodiscard]] FAILTIME_API CutSets find_cut_sets(const Model& model, const CutSetOptions& options = {},
                                                 const Job& job = {});

/// `Fv` is Fussell and Vesely's measure; see `Importance` for `FussellVesely`.
enum class RankBy : std::uint8_t { Birnbaum, Criticality, FussellVesely, Raw, Rrw, Fv, Diagnostic };

struct RankingOptions {
  std::optional<Value> time{};
  RankBy measure = RankBy::Criticality;
  std::optional<std::size_t> limit{};
};

[[nodiscard]] FAILTIME_API Ranking rank_components(const Model& model, const RankingOptions& options = {},
                                                   const Job& job = {});

struct PlotOptions {
  std::vector<Value> times{};  ///< The plot runs from the earliest to the latest; or from 0 to the only one.
  PlotStyle style{};
  bool compare_spares = false;
  std::vector<std::string> labels{};  ///< One for each model.
};

[[nodiscard]] FAILTIME_API Plot plot(const std::vector<Model>& models, const PlotOptions& options = {},
                                     const Job& job = {});

/// With a time, each element shows its probability of having failed, and is shaded by importance.
[[nodiscard]] FAILTIME_API Picture draw(const Model& model, const std::optional<Value>& time = {},
                                        const DrawOptions& options = {}, const Job& job = {});

struct ReportOptions {
  std::optional<Value> time{};  ///< The mission time.
  std::string title{}, time_unit{};
};

/// One page that needs no other file and no network.
[[nodiscard]] FAILTIME_API Report write_report(const std::vector<Model>& models,
                                               const ReportOptions& options = {}, const Job& job = {});

}  // namespace failtime::api
