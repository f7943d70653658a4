#include "report/chart/cairo_writer.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <new>
#include <numbers>
#include <stdexcept>

#include "base/diagnostics.h"
#include "report/chart/cairo_library.h"

namespace failtime::report::drawing {
namespace {

template <auto release>
struct Releaser {
  void operator()(auto* object) const { release(object); }
};

template <typename T, auto release>
using Owned = std::unique_ptr<T, Releaser<release>>;

using Surface = Owned<cairo_surface_t, cairo_surface_destroy>;

void check(cairo_status_t status) {
  if (status != CAIRO_STATUS_SUCCESS) {
    throw limit_reached(std::string("cannot draw the chart: ") + cairo_status_to_string(status));
  }
}

/// Sets plain text, never markup, the same way whatever the device and the locale.
class Typesetter {
 public:
  Typesetter() {
    const Owned<PangoContext, g_object_unref> context(
        pango_font_map_create_context(pango_cairo_font_map_get_default()));
    const Owned<cairo_font_options_t, cairo_font_options_destroy> options(cairo_font_options_create());
    cairo_font_options_set_hint_style(options.get(), CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_hint_metrics(options.get(), CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_antialias(options.get(), CAIRO_ANTIALIAS_GRAY);
    pango_cairo_context_set_font_options(context.get(), options.get());
    pango_context_set_round_glyph_positions(context.get(), 0);
    pango_context_set_language(context.get(), pango_language_from_string("en"));
    layout_.reset(pango_layout_new(context.get()));
    pango_layout_set_auto_dir(layout_.get(), 0);  // Left to right overall, as in the SVG.

    // A search of the PDF for "first" should not stumble on a ligature.
    const Owned<PangoAttrList, pango_attr_list_unref> attributes(pango_attr_list_new());
    pango_attr_list_insert(attributes.get(), pango_attr_font_features_new("liga=0"));
    pango_layout_set_attributes(layout_.get(), attributes.get());
  }

  double width(std::string_view text, double size) {
    PangoRectangle extent{};
    pango_layout_line_get_extents(set(text, size), nullptr, &extent);
    return pango_units_to_double(extent.width);
  }

  void show(cairo_t* cairo, std::string_view text, double size, Point at) {
    cairo_move_to(cairo, at.x, at.y);
    pango_cairo_show_layout_line(cairo, set(text, size));
  }

 private:
  PangoLayoutLine* set(std::string_view text, double size) {
    const Owned<PangoFontDescription, pango_font_description_free> font(pango_font_description_new());
    pango_font_description_set_family_static(font.get(), "DejaVu Sans,Verdana,Arial,sans-serif");
    pango_font_description_set_absolute_size(font.get(), size * PANGO_SCALE);
    pango_layout_set_font_description(layout_.get(), font.get());
    pango_layout_set_text(layout_.get(), std::string(text).c_str(), -1);
    return pango_layout_get_line_readonly(layout_.get(), 0);
  }

  Owned<PangoLayout, g_object_unref> layout_;
};

void set_colour(cairo_t* cairo, Colour colour) {
  const auto channel = [&](unsigned shift) { return (colour >> shift & 0xffU) / 255.0; };
  cairo_set_source_rgb(cairo, channel(16), channel(8), channel(0));
}

void paint_path(cairo_t* cairo, const Path& path) {
  for (const auto [x, y] : path.points) cairo_line_to(cairo, x, y);
  if (path.closed) cairo_close_path(cairo);
  if (path.fill) {
    set_colour(cairo, *path.fill);
    cairo_fill_preserve(cairo);
  }
  if (path.pen) {
    set_colour(cairo, path.pen->colour);
    cairo_set_line_width(cairo, path.pen->width);
    cairo_set_dash(cairo, path.pen->dashes.data(), static_cast<int>(path.pen->dashes.size()), 0);
    cairo_stroke(cairo);
  }
  cairo_new_path(cairo);
}

void paint_text(cairo_t* cairo, Typesetter& typesetter, const Text& text) {
  const auto& [base, superscript] = text.label;
  const double small = superscript_size * text.size;
  const double base_width = typesetter.width(base, text.size);
  const double start = -share_before(text.anchor) * (base_width + typesetter.width(superscript, small));
  cairo_save(cairo);
  cairo_translate(cairo, text.at.x, text.at.y);
  if (text.upwards) cairo_rotate(cairo, -std::numbers::pi / 2);
  typesetter.show(cairo, base, text.size, {start, 0});
  typesetter.show(cairo, superscript, small, {start + base_width, -superscript_rise * text.size});
  cairo_restore(cairo);
}

void paint(const Surface& surface, const Scene& scene, double zoom) {
  const Owned<cairo_t, cairo_destroy> owner(cairo_create(surface.get()));
  cairo_t* const cairo = owner.get();
  cairo_scale(cairo, zoom, zoom);
  set_colour(cairo, white);
  cairo_paint(cairo);
  cairo_set_line_join(cairo, CAIRO_LINE_JOIN_ROUND);
  for (const Path& path : scene.paths) paint_path(cairo, path);
  set_colour(cairo, ink);
  cairo_set_dash(cairo, nullptr, 0, 0);  // Pango strokes a box for a glyph that no font has.
  Typesetter typesetter;
  for (const Text& text : scene.texts) paint_text(cairo, typesetter, text);
  check(cairo_status(cairo));
}

cairo_status_t append(void* out, const unsigned char* data, unsigned length) {
  try {
    static_cast<std::string*>(out)->append(data, data + length);
    return CAIRO_STATUS_SUCCESS;
  } catch (const std::bad_alloc&) {  // An exception must not unwind through C.
    return CAIRO_STATUS_NO_MEMORY;
  }
}

std::string big_endian(std::uint32_t word) {
  std::string bytes;
  for (const unsigned shift : {24U, 16U, 8U, 0U}) bytes += static_cast<char>(word >> shift & 0xffU);
  return bytes;
}

/// Cairo leaves the resolution out, and LaTeX and word processors size a picture by it.
void record_resolution(std::string& png, double dots_per_inch) {
  const std::string per_metre = big_endian(static_cast<std::uint32_t>(std::lround(dots_per_inch / 0.0254)));
  const std::string chunk = "pHYs" + per_metre + per_metre + '\1';
  std::uint32_t crc = ~0U;
  for (const char byte : chunk) {
    crc ^= static_cast<unsigned char>(byte);
    for (int bit = 0; bit < 8; ++bit) crc = crc >> 1U ^ (crc & 1U) * 0xedb88320U;
  }
  constexpr std::size_t end_of_header = 33;
  png.insert(end_of_header, big_endian(9) + chunk + big_endian(~crc));
}

}  // namespace

TextWidth font_metrics() {
  return [typesetter = std::make_shared<Typesetter>()](std::string_view text, double size) {
    return text.empty() ? 0 : typesetter->width(text, size);
  };
}

std::string to_png(const Scene& scene) {
  constexpr double points_per_inch = 72;
  constexpr double max_pixels = 32000;
  constexpr double max_area = 6e7;
  const double zoom = std::min({300 / points_per_inch, max_pixels / std::max(scene.width, scene.height),
                                std::sqrt(max_area / (scene.width * scene.height))});
  const auto pixels = [&](double length) { return static_cast<int>(std::ceil(length * zoom)); };
  const Surface surface(
      cairo_image_surface_create(CAIRO_FORMAT_RGB24, pixels(scene.width), pixels(scene.height)));
  paint(surface, scene, zoom);
  std::string png;
  check(cairo_surface_write_to_png_stream(surface.get(), append, &png));
  record_resolution(png, zoom * points_per_inch);
  return png;
}

std::string to_pdf(const Scene& scene) {
  std::string pdf;
  // The format's limit of 200 inches, which is also within what TeX can measure.
  constexpr double largest_page = 14400;
  const double zoom = std::min(1.0, largest_page / std::max(scene.width, scene.height));
  const Surface surface(
      cairo_pdf_surface_create_for_stream(append, &pdf, zoom * scene.width, zoom * scene.height));
  cairo_pdf_surface_restrict_to_version(surface.get(), CAIRO_PDF_VERSION_1_5);  // What pdfLaTeX includes.
  cairo_pdf_surface_set_metadata(surface.get(), CAIRO_PDF_METADATA_CREATE_DATE, "");
  paint(surface, scene, zoom);
  cairo_surface_finish(surface.get());
  check(cairo_surface_status(surface.get()));
  return pdf;
}

}  // namespace failtime::report::drawing
