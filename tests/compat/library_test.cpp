#include <doctest/doctest.h>
#include <failtime/failtime.h>

#include <algorithm>
#include <cmath>
#include <sstream>

#include "support/harness.h"

// A program against the headers of release 0.1.0. It uses each of their names, and must compile unchanged.

namespace failtime::test {
namespace {

namespace ft = failtime::api;

constexpr std::string_view kPair = "param r = 1; toplevel wsp(A, B); A lambda=r; B lambda=r dorm=0;";

template <class Enumeration>
bool are_numbered_in_turn(std::initializer_list<Enumeration> values) {
  int next = 0;
  return std::ranges::all_of(values, [&](Enumeration value) { return static_cast<int>(value) == next++; });
}

ft::Model released_pair() { return ft::Model::parse(std::string(kPair)); }

}  // namespace

TEST_CASE("library 0.1.0: enumerations") {
  CHECK(are_numbered_in_turn({ft::Error::Cause::BadInput, ft::Error::Cause::Limit}));
  CHECK(are_numbered_in_turn({ft::Formalism::Tree, ft::Formalism::Diagram}));
  CHECK(are_numbered_in_turn({ft::Format::Table, ft::Format::Csv, ft::Format::Json}));
  CHECK(are_numbered_in_turn(
      {ft::ImageFormat::Svg, ft::ImageFormat::Png, ft::ImageFormat::Pdf, ft::ImageFormat::Dot}));
  CHECK(are_numbered_in_turn({ft::Certainty::Exact, ft::Certainty::Ordered, ft::Certainty::Bounded,
                              ft::Certainty::Sampled, ft::Certainty::Tiny}));
  using enum ft::Measure;
  CHECK(are_numbered_in_turn({Unreliability, Reliability, Unavailability, Availability, Mttf,
                              FailureFrequency, AverageFailureRate, MeanUpTime, MeanDownTime}));
  CHECK(are_numbered_in_turn({ft::Verdict::Equivalent, ft::Verdict::Different, ft::Verdict::Unknown}));
  CHECK(are_numbered_in_turn(
      {ft::Sampling::Auto, ft::Sampling::Direct, ft::Sampling::Stratified, ft::Sampling::Rare}));
  CHECK(are_numbered_in_turn({ft::RankBy::Birnbaum, ft::RankBy::Criticality, ft::RankBy::FussellVesely,
                              ft::RankBy::Raw, ft::RankBy::Rrw}));
}

TEST_CASE("library 0.1.0: models, jobs and errors") {
  const Scratch scratch({{"pair.dft", std::string(kPair)}});
  const std::atomic<bool> interrupt = false;
  const ft::Job job({.timeout = 600,
                     .max_memory = std::size_t{1} << 40U,
                     .threads = 1,
                     .interrupt = &interrupt,
                     .on_warning = [](const ft::Message&) {},
                     .on_progress = [](std::string_view, std::optional<double>) {}});
  std::istringstream input{std::string(kPair)};
  const ft::ModelOptions options = {.parameters = {{"r", "1/2"}},
                                    .top = "A",
                                    .without_spares = false,
                                    .formalism = ft::Formalism::Tree,
                                    .input = &input};
  CHECK(ft::Model::load("-", options, job).formalism() == ft::Formalism::Tree);
  CHECK(ft::Model::load_parts({"pair.dft"}, options, job).name() == "pair.dft");
  CHECK(ft::Model::load_all({"pair.dft", "pair.dft"}, options, job).size() == 2);
  const ft::Model model =
      ft::Model::parse(std::string(kPair), {}, "pair.dft", job).with("r", 2.5F).without_spares();
  const auto [name, value, is_settable] = model.parameters().front();
  CHECK((name == "r" && value == 2.5 && is_settable));
  CHECK(ft::Value(3).text() + ft::Value(0.1).text() + ft::Value(std::string("e")).text() == "30.1e");
  CHECK(!ft::version().empty());
  std::optional<ft::Error> refusal;
  try {
    (void)ft::Model::parse("toplevel X;").check(job);
  } catch (const ft::Error& error) {
    refusal = error;
  }
  REQUIRE(refusal);
  CHECK(refusal->cause() == ft::Error::Cause::BadInput);
  const auto& [is_error, text, hint, file, line, column, display] = refusal->messages().front();
  CHECK((is_error && !text.empty() && !hint.empty() && file == "<text>" && line == 1 && column == 10 &&
         !display.empty()));
}

TEST_CASE("library 0.1.0: evaluation and simulation") {
  const ft::Evaluation exact = ft::evaluate(released_pair(),
                                            {.times = {1},
                                             .mttf = true,
                                             .availability = false,
                                             .digits = 12,
                                             .explain = true,
                                             .disabled_reductions = {"lump"}},
                                            ft::Job());
  const auto [value, lower, upper, log10, certainty] = exact.curve(ft::Measure::Reliability).at(0);
  CHECK(relative_error(value, 2 * std::exp(-1.0)) < 1e-9);
  CHECK((lower == value && upper == value && log10 < 0 && certainty == ft::Certainty::Exact));
  CHECK(relative_error(exact.overall(ft::Measure::Mttf)->value, 2) < 1e-9);
  CHECK((exact.times() == std::vector{1.0} && !exact.method().empty() && exact.notes().empty() &&
         exact.is_complete()));
  CHECK(exact.write(ft::Format::Json).starts_with('{'));
  const ft::PlotStyle style = {
      .measure = ft::Measure::Reliability, .log_x = false, .log_y = true, .title = "Pair", .time_unit = "h"};
  CHECK(exact.picture(style).render(*ft::image_format("a.svg"), ft::Job()).find("Pair") != std::string::npos);
  const ft::Evaluation sampled = ft::simulate(released_pair(),
                                              {.times = {1},
                                               .mttf = true,
                                               .availability = false,
                                               .samples = 1000,
                                               .relative_error = std::nullopt,
                                               .confidence = 0.9,
                                               .seed = 1,
                                               .method = ft::Sampling::Direct,
                                               .plain = true,
                                               .for_picture = false,
                                               .checkpoint = ""},
                                              ft::Job());
  CHECK(sampled.samples() == 1000);
}

TEST_CASE("library 0.1.0: proofs and causes") {
  const ft::Comparison comparison =
      ft::compare(released_pair(), released_pair().without_spares(),
                  {.for_all = false, .structure_only = false, .map_file = ""}, ft::Job());
  CHECK((comparison.verdict() == ft::Verdict::Different && !comparison.for_all() &&
         !comparison.method().empty()));
  const auto [failures, failed] = *comparison.counterexample();
  CHECK((failures == std::vector<std::string>{"A"} && failed == 1));
  CHECK(comparison.certificate(ft::Job()).find("check-sat") != std::string::npos);
  CHECK(!comparison.picture({.expand = true, .depth = 2, .title = ""}, ft::Job())
             .render(ft::ImageFormat::Dot)
             .empty());
  CHECK(comparison.write().starts_with("different"));

  const ft::CutSets sets = ft::find_cut_sets(
      released_pair(),
      {.time = 1, .max_order = 2, .limit = 1, .cutoff = 1e-9, .paths = false, .count_only = false},
      ft::Job());
  const auto [components, ordered, probability] = sets.sets().at(0);
  CHECK((sets.count() == "1" && components.size() == 2 && ordered.size() == 1 && probability &&
         !sets.write().empty()));

  const ft::Ranking ranking = ft::rank_components(
      released_pair(), {.time = 1, .measure = ft::RankBy::FussellVesely, .limit = 1}, ft::Job());
  CHECK((ranking.time() == 1 && !ranking.is_worst_order() && !ranking.write().empty()));
  CHECK(!ranking.picture({}).render(ft::ImageFormat::Svg).empty());
  ft::Importance first = ranking.components().at(0);
  const auto [component, own, birnbaum, criticality, fussell_vesely, raw, rrw] = first;
  CHECK((component == first.component && own.value == first.probability.value &&
         birnbaum.value == first.birnbaum.value));
  CHECK((criticality.value == first.criticality.value && fussell_vesely.value == first.fussell_vesely.value));
  CHECK((raw.value == first.raw.value && rrw.value == first.rrw.value));
  auto& [name, a, b, c, d, e, f] = first;
  name = "renamed";
  CHECK(first.component == "renamed");
}

TEST_CASE("library 0.1.0: pictures and reports") {
  const Scratch scratch;
  const ft::Plot plot = ft::plot(
      {released_pair()}, {.times = {2}, .style = {}, .compare_spares = true, .labels = {"Pair"}}, ft::Job());
  CHECK((plot.is_complete() && plot.write(ft::Format::Csv).starts_with("time,")));
  plot.picture().save("plot.svg", ft::Job());
  ft::draw(released_pair(), 1, ft::DrawOptions{}, ft::Job()).save("pair.dot");
  const ft::Report report =
      ft::write_report({released_pair()}, {.time = 1, .title = "Pair", .time_unit = "h"}, ft::Job());
  report.save("pair.html");
  const auto& [html, is_complete] = report;
  CHECK((is_complete && read_text("pair.html") == html && !read_text("plot.svg").empty() &&
         !read_text("pair.dot").empty()));
}

}  // namespace failtime::test
