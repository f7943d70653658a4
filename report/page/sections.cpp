#include <fmt/format.h>

#include <algorithm>

#include "report/chart/cairo_writer.h"
#include "report/chart/layout.h"
#include "report/comparison.h"
#include "report/cut_sets.h"
#include "report/page/html.h"
#include "report/page/report_data.h"

namespace failtime::report::page {
namespace {

constexpr Style kBrief = {Format::Table, 6};

template <class T, class Describe>
std::string told(const Finding<T>& finding, Describe describe) {
  if (finding.result) return describe(*finding.result);
  return finding.obstacle.empty() ? "" : "not known: " + finding.obstacle;
}

std::string failure_text(const Finding<eval::ResultTable>& finding, Measure measure) {
  return told(finding, [&](const eval::ResultTable& each) {
    return describe_range(*find_column(each.over_time, measure), {});
  });
}

std::string mean_text(const Finding<eval::ResultTable>& finding) {
  return told(finding, [](const eval::ResultTable& each) {
    return describe_range(*find_column(each.overall, Measure::Mttf), {});
  });
}

std::string life_text(const Life& life) {
  const auto text_of = [](const eval::Quantile& quantile) {
    if (quantile.is_reached) return fmt::format("{:.6g}", quantile.time);
    return std::isinf(quantile.time) ? std::string("never reached")
                                     : fmt::format("not reached by {:.3g}", quantile.time);
  };
  const std::string worst = text_of(life.b10.worst);
  const std::string best = text_of(life.b10.best);
  if (life.spread == eval::RangeKind::Bounds) return fmt::format("between {} and {} (bounds)", worst, best);
  return worst == best ? worst : fmt::format("{} (worst order), {} (best order)", worst, best);
}

class PageWriter {
 public:
  explicit PageWriter(const ReportData& data) : data_(data) {}

  std::string run() && {
    html_.element("h1", data_.title);
    html_.element("p", "Written by failtime " + data_.version, "aside");
    for (const Pairing& pairing : data_.pairings) add_pairing(pairing);
    if (data_.chapters.size() > 1) add_overview();
    for (const Chapter& chapter : data_.chapters) add_chapter(chapter);
    return std::move(html_).finish(data_.title);
  }

 private:
  [[nodiscard]] std::string in_unit(const std::string& words) const {
    return data_.time_unit.empty() ? words : fmt::format("{} ({})", words, data_.time_unit);
  }

  [[nodiscard]] std::string moment_of(const Chapter& chapter) const {
    if (!chapter.time) return "";
    if (!*chapter.time) return " in the long run";
    return fmt::format(" at time {}{}{}", to_text(*chapter.time), data_.time_unit.empty() ? "" : " ",
                       data_.time_unit);
  }

  /// Whether there is a result. If something stood in its way, the page says so.
  template <class T>
  bool has(const Finding<T>& finding, const char* heading = nullptr) {
    if (heading && (finding.result || !finding.obstacle.empty())) html_.element("h3", heading);
    if (!finding.obstacle.empty()) html_.element("p", "Left out: " + finding.obstacle, "missing");
    return finding.result.has_value();
  }

  void add_passage(const Passage& passage) {
    html_.table(passage.table);
    html_.paragraphs(passage.remarks, "aside");
  }

  void add_chart(const Chart& chart, std::span<const std::string> places, const std::string& caption) {
    try {
      html_.chart(chart, places, caption);
    } catch (const std::domain_error& problem) {
      html_.element("p", fmt::format("{} Nothing to draw: {}.", caption, problem.what()), "aside");
    }
  }

  void add_curves(const Finding<Tracing>& finding, PlotStyle style, const std::string& caption) {
    if (!has(finding)) return;
    style.time_unit = data_.time_unit;
    std::vector<std::string> places;
    places.reserve(finding.result->times.size());
    for (const double time : finding.result->times) places.push_back(fmt::format("time {:.6g}", time));
    add_chart(chart_over_time(finding.result->times, finding.result->traces, style), places, caption);
  }

  void add_hazard(const Tracing& tracing) {
    const std::vector<double>& times = tracing.times;
    Chart chart = {"", {in_unit("Time")}, {"Hazard rate", false, true}, {}};
    if (!data_.time_unit.empty()) chart.y.label += fmt::format(" (1/{})", data_.time_unit);
    std::vector<std::string> places;
    for (std::size_t i = 1; i < times.size(); ++i)
      places.push_back(fmt::format("time {:.6g} to {:.6g}", times[i - 1], times[i]));
    for (const Trace& trace : tracing.traces) {
      if (trace.spread == eval::RangeKind::Bounds) return;
      Series& series = chart.series.emplace_back(
          Series{trace.label + (trace.spread == eval::RangeKind::Order ? ", worst order" : ""), {}});
      for (std::size_t i = 1; i < times.size(); ++i) {
        const auto hazard =
            eval::mean_hazard(trace.values[i - 1].worst, trace.values[i].worst, times[i] - times[i - 1]);
        series.points.push_back(
            {coordinate((times[i - 1] + times[i]) / 2), hazard ? wide_coordinate(*hazard) : coordinate(NAN)});
      }
    }
    add_chart(chart, places,
              "Hazard rate: how fast the systems that still work fail, as the mean over each short step.");
  }

  void add_pairing(const Pairing& pairing) {
    html_.open("section", "verdict");
    html_.element("h2", "Equivalence");
    if (has(pairing.comparison)) {
      const equiv::Comparison& comparison = *pairing.comparison.result;
      constexpr std::array kClasses = {"equivalent", "different", "unknown"};
      html_.element("pre", write_comparison(comparison, pairing.first, pairing.second, Format::Table),
                    kClasses.at(static_cast<std::size_t>(comparison.verdict)));
    }
    if (has(pairing.picture)) html_.picture(*pairing.picture.result, "Where the two models part.");
    html_.close();
  }

  void add_overview() {
    html_.open("section", "overview");
    html_.element("h2", "The models side by side");
    Table table = {{"model", "failure probability", in_unit("MTTF"), in_unit("B10 life")}};
    for (const Chapter& each : data_.chapters) {
      table.push_back({each.label, failure_text(each.at_time, Measure::Unreliability) + moment_of(each),
                       mean_text(each.mean), told(each.life, life_text)});
    }
    html_.table(table);
    add_curves(data_.all_curves, {}, "Failure probability.");
    html_.close();
  }

  void add_summary(const Chapter& chapter) {
    html_.element(
        "p", fmt::format("A {} of {} components and {} gates{}{}.",
                         chapter.is_tree ? "fault tree" : "block diagram", chapter.components, chapter.gates,
                         chapter.top.empty() ? "" : ", with the top " + chapter.top,
                         chapter.is_without_spares ? ", with each spare gate replaced by its primary" : ""));
    const std::string failure = chapter.has_repair ? "Probability of a first failure" : "Failure probability";
    Table facts = {
        {failure + moment_of(chapter), failure_text(chapter.at_time, Measure::Unreliability)},
        {"\u2003without spares", failure_text(chapter.at_time_without_spares, Measure::Unreliability)},
        {"Reliability" + moment_of(chapter), failure_text(chapter.at_time, Measure::Reliability)},
        {in_unit("MTTF"), mean_text(chapter.mean)},
        {"\u2003without spares", mean_text(chapter.mean_without_spares)},
        {in_unit("B10 life") + ", by which a tenth have failed", told(chapter.life, life_text)}};
    std::erase_if(facts, [](const auto& row) { return row.back().empty(); });
    html_.facts(facts);
    if (chapter.can_recover)
      html_.element("p",
                    "A negation, or a probability that can fall, lets this model mend. So its failure "
                    "probability is that of "
                    "being failed at the time, and it has no MTTF, B10 life or hazard rate.",
                    "aside");
    if (has(chapter.long_run)) html_.table(describe_long_run(*chapter.long_run.result, {}));
    html_.element("h3", "Warnings");
    if (chapter.warnings.empty()) html_.element("p", "None.");
    for (const std::string& warning : chapter.warnings) html_.element("pre", warning, "warning");
  }

  void add_over_time(const Chapter& chapter) {
    if (!chapter.time) return;
    html_.element("h3", "Over time");
    html_.open("div", "charts");
    add_curves(chapter.curves, {}, "Failure probability.");
    add_curves(chapter.early_curves, {.log_x = true, .log_y = true},
               "Failure probability over the whole life, on logarithmic axes.");
    if (chapter.curves.result && !chapter.can_recover) add_hazard(*chapter.curves.result);
    add_curves(chapter.unavailability, {.measure = Measure::Unavailability},
               "Unavailability: the probability of being failed at the time.");
    html_.open("div", "together");
    if (has(chapter.table)) add_passage(describe_points(*chapter.table.result, kBrief));
    html_.close();
    html_.close();
  }

  void add_causes(const Chapter& chapter) {
    const bool is_ranked = !chapter.cut_sets.result || chapter.cut_sets.result->request.time;
    if (has(chapter.cut_sets,
            is_ranked ? "Leading cut sets" : "The smallest cut sets, which cannot be ranked"))
      add_passage(
          describe_cut_sets(chapter.cut_sets.result->found, chapter.cut_sets.result->request, kBrief));
    if (!has(chapter.ranking, "Importance") || chapter.ranking.result->importance.components.empty()) return;
    const BarChart bars = chart_of_ranking(*chapter.ranking.result, SIZE_MAX, "", false);
    html_.picture(
        drawing::lay_out(bars, drawing::font_metrics()).scene,
        "Criticality: the share of the failure probability that would go if the component never failed.");
    add_passage(describe_ranking(*chapter.ranking.result, kBrief));
  }

  void add_methods(const Chapter& chapter) {
    html_.element("h3", "Method and error");
    Table methods;
    std::vector<std::string> notes;
    for (const auto& [name, finding] : {std::pair("Failure probability", &chapter.at_time),
                                        {"MTTF", &chapter.mean},
                                        {"Long run", &chapter.long_run}}) {
      if (!finding->result) continue;
      methods.push_back({name, describe_method(*finding->result)});
      std::ranges::copy(finding->result->how.notes, std::back_inserter(notes));
    }
    html_.facts(methods);
    for (const std::string& note : notes) html_.element("p", "Note: " + note);
    html_.element("p",
                  "Nothing here is sampled. Probabilities and the MTTF are right to a relative 1e-9, or to "
                  "the digits shown, "
                  "unless they are labelled as bounds.",
                  "aside");
  }

  void add_provenance(const Chapter& chapter) {
    if (!chapter.parameters.empty()) {
      html_.element("h3", "Parameters");
      Table table = {{"name", "value", "origin"}};
      for (const auto& [name, value, origin] : chapter.parameters) table.push_back({name, value, origin});
      html_.table(table);
    }
    html_.element("h3", "Files");
    Table table = {{"file", "SHA-256"}};
    for (const auto& [name, sha256, is_on_disk] : chapter.files)
      table.push_back({is_on_disk ? name : name + " (the text as read)", sha256});
    html_.table(table, "files");
  }

  void add_chapter(const Chapter& chapter) {
    html_.open("section", "chapter");
    html_.element("h2", chapter.name);
    add_summary(chapter);
    if (has(chapter.diagram, "Structure"))
      html_.picture(*chapter.diagram.result, chapter.is_tree ? "The fault tree." : "The block diagram.",
                    "structure");
    add_over_time(chapter);
    add_causes(chapter);
    add_methods(chapter);
    add_provenance(chapter);
    html_.close();
  }

  const ReportData& data_;
  Html html_;
};

}  // namespace

std::string write_page(const ReportData& data) { return PageWriter(data).run(); }

}  // namespace failtime::report::page
