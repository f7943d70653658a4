#include "report/page/html.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "base/utf8.h"
#include "report/chart/cairo_writer.h"
#include "report/chart/layout.h"
#include "report/chart/svg_writer.h"
#include "report/chart/text.h"

namespace failtime::report::page {
namespace {

constexpr std::string_view kStyleSheet = R"css(
:root { color-scheme: light; }
body { font: 15px/1.45 "DejaVu Sans", Verdana, Arial, sans-serif; color: #1a1a1a; background: #fff;
       max-width: 1000px; margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere; }
h1 { font-size: 1.7em; margin-bottom: .1em; }
h2 { font-size: 1.3em; margin-top: 2em; border-bottom: 2px solid #0072b2; padding-bottom: .15em; }
h3 { font-size: 1.05em; margin: 1.7em 0 .4em; }
p { margin: .35em 0; }
.aside, figcaption { color: #555; font-size: .85em; }
table { border-collapse: collapse; margin: .5em 0; font-size: .9em; font-variant-numeric: tabular-nums; }
th, td { text-align: left; vertical-align: top; padding: .2em 1.3em .2em 0; border-bottom: 1px solid #ddd; }
thead th { border-bottom-color: #777; }
th { font-weight: 600; overflow-wrap: normal; }
td { overflow-wrap: break-word; }
.files td, pre { font-family: "DejaVu Sans Mono", monospace; font-size: .9em; overflow-wrap: anywhere; }
pre { white-space: pre-wrap; margin: .5em 0; padding: .5em .8em; border-left: 4px solid #999; background: #f6f6f6; }
.equivalent { border-color: #009e73; }
.different { border-color: #d55e00; }
.warning, .missing { border-left: 4px solid #e69f00; padding-left: .8em; }
figure { margin: .6em 0; position: relative; }
svg { display: block; max-width: 100%; height: auto; }
.wide { overflow-x: auto; }
.wide svg { max-width: none; }
.charts { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 420px), 1fr)); gap: 0 1.5em; }
.tip { position: absolute; top: 0; pointer-events: none; background: #fffffff0; border: 1px solid #777;
       padding: .2em .5em; font-size: .8em; white-space: pre; }
.rule { position: absolute; pointer-events: none; border-left: 1px solid #777; }
@media screen { table { display: block; overflow-x: auto; } }
@page { margin: 16mm; }
@media print {
  body { font-size: 9.5pt; max-width: none; margin: 0; padding: 0; print-color-adjust: exact; }
  .chapter + .chapter { break-before: page; }
  h2, h3 { break-after: avoid; }
  figure, tr, pre, .together { break-inside: avoid; }
  svg, .wide svg { max-width: 100%; max-height: 220mm; }
  .wide { overflow: visible; }
  .charts { grid-template-columns: 1fr 1fr; }
  .tip, .rule { display: none; }
}
)css";

constexpr std::string_view kHoverScript = R"js(
for (const figure of document.querySelectorAll("figure[data-rows]")) {
  const svg = figure.querySelector("svg");
  const rows = figure.dataset.rows.split(";").map(row => row.split(","));
  const labels = figure.dataset.labels.split("\n");
  const [left, top, right, bottom] = figure.dataset.plot.split(",").map(Number);
  const [rule, tip] = ["rule", "tip"].map(className =>
    figure.appendChild(Object.assign(document.createElement("div"), {className, hidden: true})));
  svg.addEventListener("pointermove", event => {
    const box = svg.getBoundingClientRect();
    const share = ((event.clientX - box.left) / box.width - left) / (right - left);
    const index = Math.round(Math.min(1, Math.max(0, share)) * (rows.length - 1));
    const [place, ...values] = rows[index];
    const x = (left + (right - left) * index / (rows.length - 1)) * box.width;
    tip.textContent = [place, ...values.map((value, i) => `${labels[i]}: ${value}`)].join("\n");
    tip.hidden = rule.hidden = false;
    rule.style.cssText = `left: ${x}px; top: ${top * box.height}px; height: ${(bottom - top) * box.height}px`;
    tip.style.left = `${Math.max(0, share < 0.5 ? x + 8 : x - 8 - tip.offsetWidth)}px`;
  });
  svg.addEventListener("pointerleave", () => { tip.hidden = rule.hidden = true; });
}
)js";

/// A picture wider than this is scrolled on a screen, not shrunk.
constexpr double kWidestShrunk = 1300;

std::string as_html(std::string_view text) {
  std::string out;
  for (std::size_t end = text.find('\n'); end != std::string_view::npos; end = text.find('\n')) {
    out += drawing::escaped(printable_line(text.substr(0, end))) + '\n';
    text.remove_prefix(end + 1);
  }
  return out + drawing::escaped(printable_line(text));
}

std::string hover_text(const Coordinate& y) {
  if (std::isnan(y.value)) return "unknown";
  if (std::isnormal(y.value) || !std::isfinite(y.log10)) return fmt::format("{:.4g}", y.value);
  const double power = std::floor(y.log10);
  return fmt::format("{:.4g}e{:.0f}", std::pow(10, y.log10 - power), power);
}

}  // namespace

void Html::open(const char* tag, const char* css_class) {
  body_ += *css_class == 0 ? fmt::format("<{}>", tag) : fmt::format(R"(<{} class="{}">)", tag, css_class);
  open_.push_back(tag);
}

void Html::close() {
  body_ += fmt::format("</{}>\n", open_.back());
  open_.pop_back();
}

void Html::element(const char* tag, std::string_view text, const char* css_class) {
  open(tag, css_class);
  body_ += as_html(text);
  close();
}

void Html::paragraphs(std::string_view lines, const char* css_class) {
  while (!lines.empty()) {
    const std::string_view line = lines.substr(0, lines.find('\n'));
    element("p", line, css_class);
    lines.remove_prefix(std::min(lines.size(), line.size() + 1));
  }
}

void Html::table(const Table& rows, const char* css_class) {
  if (rows.empty()) return;
  open("table", css_class);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (i == 0) open("thead");
    open("tr");
    for (const std::string& cell : rows[i]) element(i == 0 ? "th" : "td", cell);
    close();
    if (i == 0) close();
  }
  close();
}

void Html::facts(const Table& rows) {
  open("table", "facts");
  for (const std::vector<std::string>& row : rows) {
    open("tr");
    element("th", row.front());
    element("td", row.back());
    close();
  }
  close();
}

void Html::svg(const drawing::Scene& scene, std::string_view description) {
  constexpr std::string_view kTag = "<svg";
  const std::string document = drawing::to_svg(scene);
  body_ += fmt::format(R"(<svg role="img" aria-label="{}"{})", as_html(description),
                       document.substr(document.find(kTag) + kTag.size()));
}

void Html::picture(const drawing::Scene& scene, std::string_view caption, const char* css_class) {
  open("figure", css_class);
  open("div", scene.width > kWidestShrunk ? "wide" : "");
  svg(scene, caption);
  close();
  element("figcaption", caption);
  close();
}

void Html::chart(const Chart& chart, std::span<const std::string> places, std::string_view caption) {
  const drawing::Layout layout = drawing::lay_out(chart, drawing::font_metrics());
  std::vector<std::string> rows(places.begin(), places.end());
  std::vector<std::string> labels;
  for (const Series& series : chart.series) {
    labels.push_back(printable_line(series.label.empty() ? chart.y.label : series.label));
    for (std::size_t i = 0; i < rows.size(); ++i) rows[i] += ',' + hover_text(series.points.at(i).y);
  }
  const auto& [left, top, right, bottom] = layout.plot;
  body_ += fmt::format(R"(<figure data-plot="{:.4f},{:.4f},{:.4f},{:.4f}" data-labels="{}" data-rows="{}">)",
                       left / layout.scene.width, top / layout.scene.height, right / layout.scene.width,
                       bottom / layout.scene.height, as_html(fmt::format("{}", fmt::join(labels, "\n"))),
                       as_html(fmt::format("{}", fmt::join(rows, ";"))));
  open_.push_back("figure");
  svg(layout.scene, caption);
  element("figcaption", caption);
  close();
}

std::string Html::finish(std::string_view title) && {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<link rel="icon" href="data:,">
<title>{}</title>
<style>{}</style>
</head>
<body>
{}<script>{}</script>
</body>
</html>
)",
                     as_html(title), kStyleSheet, body_, kHoverScript);
}

}  // namespace failtime::report::page
