#include "report/chart/svg_writer.h"

#include <fmt/format.h>

#include <string_view>

namespace failtime::report::drawing {
namespace {

std::string number(double value) {
  std::string text = fmt::format("{:.2f}", value);
  text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return text;
}

void write_path(std::string& out, const Path& path) {
  out += "<path d=\"";
  char command = 'M';
  for (const auto [x, y] : path.points) {
    out += fmt::format("{}{} {}", command, number(x), number(y));
    command = 'L';
  }
  out += path.closed ? "Z\"" : "\"";
  if (path.fill) out += fmt::format(R"( fill="#{:06x}")", *path.fill);
  if (path.pen) {
    out += fmt::format(R"( stroke="#{:06x}" stroke-width="{}")", path.pen->colour, number(path.pen->width));
    std::string dashes;
    for (const double length : path.pen->dashes) dashes += (dashes.empty() ? "" : " ") + number(length);
    if (!dashes.empty()) out += fmt::format(R"( stroke-dasharray="{}")", dashes);
  }
  out += "/>\n";
}

void write_text(std::string& out, const Text& text) {
  out += fmt::format(R"(<text x="{}" y="{}" font-size="{}")", number(text.at.x), number(text.at.y),
                     number(text.size));
  if (text.anchor == Anchor::Middle) out += R"( text-anchor="middle")";
  if (text.anchor == Anchor::End) out += R"( text-anchor="end")";
  if (text.upwards)
    out += fmt::format(" transform=\"rotate(-90 {} {})\"", number(text.at.x), number(text.at.y));
  // Browsers honour xml:space only on the element itself.
  if (text.label.text.find("  ") != std::string::npos) out += R"( xml:space="preserve")";
  out += '>' + escaped(text.label.text);
  if (!text.label.superscript.empty()) {
    // Not baseline-shift, which Firefox ignores.
    out += fmt::format(R"(<tspan dy="{}" font-size="{}">{}</tspan>)", number(-superscript_rise * text.size),
                       number(superscript_size * text.size), escaped(text.label.superscript));
  }
  out += "</text>\n";
}

}  // namespace

std::string escaped(std::string_view text) {
  std::string out;
  for (const char c : text) {
    switch (c) {
      case '&':
        out += "&amp;";
        break;
      case '<':
        out += "&lt;";
        break;
      case '>':
        out += "&gt;";
        break;
      case '"':
        out += "&quot;";
        break;
      default:
        out += c;
    }
  }
  return out;
}

std::string to_svg(const Scene& scene) {
  std::string out = fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="{0}pt" height="{1}pt" viewBox="0 0 {0} {1}">
<rect width="{0}" height="{1}" fill="#ffffff"/>
<g fill="none" stroke-linejoin="round">
)",
                                number(scene.width), number(scene.height));
  for (const Path& path : scene.paths) write_path(out, path);
  out += fmt::format(R"(</g>
<g font-family="'DejaVu Sans', Verdana, Arial, sans-serif" fill="#{:06x}">
)",
                     ink);
  for (const Text& text : scene.texts) write_text(out, text);
  return out + "</g>\n</svg>\n";
}

}  // namespace failtime::report::drawing
