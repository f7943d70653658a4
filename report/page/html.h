#pragma once

#include <span>
#include <string>
#include <string_view>

#include "report/chart/chart.h"
#include "report/table.h"

namespace failtime::report::page {

/// Builds a page. All that it is given is text, and is escaped; tags and classes are the caller's constants.
class Html {
 public:
  void open(const char* tag, const char* css_class = "");
  void close();
  void element(const char* tag, std::string_view text, const char* css_class = "");
  /// A paragraph for each line.
  void paragraphs(std::string_view lines, const char* css_class = "");
  /// The first row is the header.
  void table(const Table& rows, const char* css_class = "");
  /// Each row is a term and its value.
  void facts(const Table& rows);
  void picture(const drawing::Scene& scene, std::string_view caption, const char* css_class = "");
  /// The points must be evenly spaced along the axis; `places` names each for the values shown on hover.
  void chart(const Chart& chart, std::span<const std::string> places, std::string_view caption);

  /// The whole document, with its style and script.
  [[nodiscard]] std::string finish(std::string_view title) &&;

 private:
  void svg(const drawing::Scene& scene, std::string_view description);

  std::string body_;
  std::vector<const char*> open_;
};

}  // namespace failtime::report::page
