#include "report/chart/chart.h"

#include <cmath>

#include "report/chart/cairo_writer.h"
#include "report/chart/layout.h"
#include "report/chart/svg_writer.h"

namespace failtime::report {

std::string render(const drawing::Scene& scene, ImageFormat format) {
  if (format == ImageFormat::Svg) return drawing::to_svg(scene);
  return format == ImageFormat::Png ? drawing::to_png(scene) : drawing::to_pdf(scene);
}

Coordinate coordinate(double value) { return {value, std::log10(value)}; }

std::optional<ImageFormat> image_format(std::string_view file_name) {
  std::string name(file_name);
  for (char& c : name) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');  // std::tolower follows the locale.
  }
  if (name.ends_with(".svg")) return ImageFormat::Svg;
  if (name.ends_with(".png")) return ImageFormat::Png;
  if (name.ends_with(".pdf")) return ImageFormat::Pdf;
  return std::nullopt;
}

std::string render(const Chart& chart, ImageFormat format) {
  return render(drawing::lay_out(chart, drawing::font_metrics()).scene, format);
}

std::string render(const BarChart& chart, ImageFormat format) {
  return render(drawing::lay_out(chart, drawing::font_metrics()).scene, format);
}

}  // namespace failtime::report
