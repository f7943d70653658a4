#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <random>
#include <set>
#include <stdexcept>
#include <string>
#include <vector>

#include "base/utf8.h"
#include "report/chart/cairo_writer.h"
#include "report/chart/chart.h"
#include "report/chart/curves.h"
#include "report/chart/layout.h"
#include "report/chart/legend.h"
#include "report/chart/text.h"

namespace failtime::report::drawing {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

/// The values at x = 0, 1, 2, ...
Series series_of(const std::string& label, const std::vector<double>& values, bool sampled = false) {
  Series series{label, {}, sampled};
  double x = 0;
  for (const double y : values) series.points.push_back({coordinate(x++), coordinate(y)});
  return series;
}

Chart chart_of(const std::vector<Series>& series) { return {"Title", {"Time"}, {"Probability"}, series}; }

bool contains(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

bool overlap(const Box& a, const Box& b) {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

bool inside(const Box& inner, const Box& outer) {
  return inner.left >= outer.left && inner.right <= outer.right && inner.top >= outer.top &&
         inner.bottom <= outer.bottom;
}

std::vector<Curve> traced(const std::vector<Series>& series) {
  Plot plot{{0, 0, 300, 200}, {}, {}};
  plot.x.high = 5;
  return trace_curves(series, plot);
}

/// Few points and long segments, so that a test of the points alone would go wrong.
Chart random_chart(std::mt19937& random) {
  Chart chart = chart_of({});
  chart.y.logarithmic = random() % 2 == 0;
  const double size = std::pow(10.0, 8 - static_cast<double>(random() % 30));
  for (auto count = 1 + random() % (random() % 4 == 0 ? 12 : 3); count > 0; --count) {
    std::vector<double> values(2 + random() % 4);
    for (double& value : values) value = size * static_cast<double>(1 + random() % 1000);
    const std::string label(1 + random() % (random() % 10 == 0 ? 120 : 20), 'W');
    chart.series.push_back(series_of(label, values, random() % 2 == 0));
  }
  return chart;
}

/// Walks along the lines in small steps, to be independent of `crosses`.
bool legend_covers_a_curve(const Layout& layout) {
  for (const Path& path : layout.scene.paths) {
    if (path.closed && path.pen && path.fill == white) return false;  // The legend's own frame.
    if (!path.pen || path.pen->width < 1) continue;                   // Not a curve or a marker.
    for (std::size_t i = 1; i < path.points.size(); ++i) {
      for (int step = 0; step <= 200; ++step) {
        const double x = std::lerp(path.points[i - 1].x, path.points[i].x, step / 200.0);
        const double y = std::lerp(path.points[i - 1].y, path.points[i].y, step / 200.0);
        if (overlap(Box{x, y, x, y}.grown(1), *layout.legend)) return true;
      }
    }
  }
  return false;
}

void check_texts_are_clear(const Scene& scene, const TextWidth& text_width) {
  std::vector<Box> earlier;
  for (const Text& text : scene.texts) {
    const Box box = bounds(text, text_width);
    CAPTURE(text.label.text);
    CHECK(inside(box, {0, 0, scene.width, scene.height}));
    CHECK(std::ranges::none_of(earlier, [&](const Box& other) { return overlap(box, other); }));
    earlier.push_back(box);
  }
}

TEST_CASE("chart: the extension selects the format") {
  CHECK(image_format("a.svg") == ImageFormat::Svg);
  CHECK(image_format("a.svg.PNG") == ImageFormat::Png);
  CHECK(image_format("out/a.Pdf") == ImageFormat::Pdf);
  for (const char* name : {"", "svg", "a.jpg", "a.svg/b"}) CHECK_FALSE(image_format(name));
}

TEST_CASE("chart: a coordinate carries its logarithm") {
  CHECK(coordinate(1000).log10 == 3);
  CHECK(coordinate(0).log10 == -infinity);
  CHECK(std::isnan(coordinate(-1).log10));
}

TEST_CASE("chart: each format is well framed and reproducible") {
  const Chart chart = chart_of({series_of("a", {0, 0.5, 1}), series_of("b\xff<", {0, 0.2, 0.4}, true)});
  const std::string svg = render(chart, ImageFormat::Svg);
  CHECK(svg.starts_with("<?xml"));
  CHECK(svg.ends_with("</svg>\n"));
  CHECK(svg == render(chart, ImageFormat::Svg));

  const std::string png = render(chart, ImageFormat::Png);
  CHECK(png.starts_with("\x89PNG\r\n\x1a\n"));
  CHECK(png.substr(37, 17) == std::string("pHYs\0\0\x2e\x23\0\0\x2e\x23\1\x78\xa5\x3f\x76", 17));  // 300 dpi.
  CHECK(png == render(chart, ImageFormat::Png));

  const std::string pdf = render(chart, ImageFormat::Pdf);
  CHECK(pdf.starts_with("%PDF-"));
  CHECK(contains(pdf, "%%EOF"));
  CHECK(contains(pdf, "/ToUnicode"));
  CHECK(contains(pdf, "/FontFile"));
  CHECK_FALSE(contains(pdf, "CreationDate"));
  CHECK(pdf == render(chart, ImageFormat::Pdf));
}

TEST_CASE("chart: labels are text in the SVG, never markup") {
  Chart chart = chart_of({series_of("</script>", {1e-9, 1}), series_of("a\"b a&b", {1, 1})});
  chart.title = "<b>Время\x01</b>";
  chart.y.logarithmic = true;
  const std::string svg = render(chart, ImageFormat::Svg);
  CHECK(contains(svg, ">&lt;/script&gt;</text>"));
  CHECK(contains(svg, ">a&quot;b a&amp;b</text>"));
  CHECK(contains(svg, ">&lt;b&gt;Время\ufffd&lt;/b&gt;</text>"));
  CHECK(contains(svg, ">−9</tspan>"));
  CHECK(font_metrics()("<b>x</b>", 10) > 5 * font_metrics()("x", 10));
}

TEST_CASE("chart: any bytes become printable") {
  CHECK(printable_line("é時\U0001f600") == "é時\U0001f600");
  CHECK(printable_line("a\tb\nc\u2028d") == "a b c d");
  CHECK(printable_line(std::string(1, '\0') + "\x7f\xc2\x85\xef\xbf\xbf") == "\ufffd\ufffd\ufffd\ufffd");
  CHECK(printable_line("\xc0\x80") == "\ufffd\ufffd");                      // Overlong.
  CHECK(printable_line("\xed\xa0\x80") == "\ufffd\ufffd\ufffd");            // A surrogate.
  CHECK(printable_line("\xf4\x90\x80\x80") == "\ufffd\ufffd\ufffd\ufffd");  // Beyond Unicode.
  CHECK(printable_line("\xe6x\xe6\x99") == "\ufffdx\ufffd\ufffd");          // Cut short.
}

TEST_CASE("chart: long labels wrap at spaces, or else between characters") {
  const TextWidth unit = [](std::string_view, double) { return 1.0; };
  CHECK(wrap("ab cd ef", 10, 5, unit) == std::vector<std::string>{"ab cd", "ef"});
  CHECK(wrap("ééééé", 10, 3, unit) == std::vector<std::string>{"ééé", "éé"});
  CHECK(wrap("", 10, 3, unit).empty());
}

TEST_CASE("chart: nothing to show is an error with the reason") {
  const auto fails = [](const Chart& chart, const char* reason) {
    CHECK_THROWS_WITH_AS((void)render(chart, ImageFormat::Svg), doctest::Contains(reason), std::domain_error);
  };
  fails(chart_of({}), "no point to plot");
  fails(chart_of({series_of("a", {infinity, std::nan("")})}), "infinite");
  Chart zeros = chart_of({series_of("a", {0, -1})});
  zeros.y.logarithmic = true;
  fails(zeros, "logarithmic");
}

TEST_CASE("chart: what cannot be shown leaves a gap, and a lone point is marked") {
  const Curve curve = traced({series_of("a", {0, 0.5, infinity, 1, infinity})}).front();
  REQUIRE(curve.runs.size() == 2);
  CHECK(curve.runs[0].size() == 2);
  REQUIRE(curve.markers.size() == 1);
  CHECK(curve.markers[0].x == doctest::Approx(180));

  const Chart chart = chart_of({series_of("a", {0, 1}), series_of("b", {infinity})});
  CHECK(contains(render(chart, ImageFormat::Svg), ">b (not shown)<"));
}

TEST_CASE("chart: curves that coincide get markers in turn") {
  const Series rising = series_of("a", {0, 0.5, 1});
  CHECK(traced({rising, series_of("b", {1, 0.5, 0})})[0].markers.empty());
  const std::vector<Curve> curves = traced({rising, rising});
  REQUIRE_FALSE(curves[0].markers.empty());
  REQUIRE_FALSE(curves[1].markers.empty());
  for (const Point a : curves[0].markers) {
    for (const Point b : curves[1].markers) CHECK(std::hypot(a.x - b.x, a.y - b.y) > 2 * curve_reach);
  }
}

TEST_CASE("chart: twelve series differ without colour") {
  std::set<std::vector<double>> looks;
  for (std::size_t style = 0; style < 12; ++style) {
    const Curve curve{"", style, {{{0, 0}, {9, 0}}}, {{0, 0}}};
    Scene scene;
    draw_curves(scene, {&curve, 1});
    std::vector<double> look = scene.paths.front().pen->dashes;
    for (const Point corner : scene.paths.back().points) look.push_back(corner.x);
    CHECK(looks.insert(look).second);
  }
}

TEST_CASE("chart: a segment can cross a box with both ends outside") {
  const Box box{0, 0, 10, 10};
  CHECK(crosses({-5, 5}, {15, 5}, box));
  CHECK(crosses({-2, 3}, {3, -2}, box));
  CHECK(crosses({5, 5}, {5, 5}, box));
  CHECK_FALSE(crosses({-3, 2}, {2, -3}, box));
  CHECK_FALSE(crosses({11, 5}, {15, 5}, box));
}

TEST_CASE("chart: the legend covers no curve, and no text is clipped or overprinted") {
  const TextWidth text_width = font_metrics();
  std::mt19937 random(2);
  int within = 0;
  int outside = 0;
  for (int trial = 0; trial < 150; ++trial) {
    CAPTURE(trial);
    const Layout layout = lay_out(random_chart(random), text_width);
    REQUIRE(layout.legend);
    CHECK_FALSE(legend_covers_a_curve(layout));
    CHECK(inside(*layout.legend, {0, 0, layout.scene.width, layout.scene.height}));
    within += inside(*layout.legend, layout.plot) ? 1 : 0;
    outside += overlap(*layout.legend, layout.plot) ? 0 : 1;
    check_texts_are_clear(layout.scene, text_width);
  }
  CHECK(within + outside == 150);
  CHECK(within > 20);
  CHECK(outside > 20);
}

}  // namespace
}  // namespace failtime::report::drawing
