#include "formats/json_tree.h"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "parser/typography.h"

namespace failtime::formats {
namespace {

constexpr std::size_t kDeepestJson = 100;

/// An input iterator that tells how far the library has read, which its events do not.
struct Cursor {
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = const char&;

  const char* at;
  const char** furthest;

  reference operator*() const { return *at; }
  Cursor& operator++() {
    *furthest = ++at;
    return *this;
  }
  bool operator==(const Cursor& other) const { return at == other.at; }
};

class JsonBuilder final : public nlohmann::json_sax<nlohmann::json> {
 public:
  JsonBuilder(std::string_view text, std::uint32_t file, Diagnostics& diagnostics)
      : text_(text), file_(file), diagnostics_(diagnostics), open_(1) {}

  std::optional<Json> run() {
    if (!nlohmann::json::sax_parse(Cursor{text_.begin(), &read_}, Cursor{text_.end(), &read_}, this))
      return std::nullopt;
    return std::move(open_.front().members.front());
  }

  bool null() override { return add(Json::Form::Null, "null", 0); }
  bool boolean(bool value) override { return add(Json::Form::Scalar, value ? "true" : "false", 0); }
  // The library has read one character past a number, and a string's closing quote.
  bool number_integer(number_integer_t value) override {
    return add(Json::Form::Scalar, std::to_string(value), 1);
  }
  bool number_unsigned(number_unsigned_t value) override {
    return add(Json::Form::Scalar, std::to_string(value), 1);
  }
  bool number_float(number_float_t /*value*/, const string_t& text) override {
    // The library has put in the decimal sign of the locale.
    std::string digits = text;
    std::ranges::replace_if(
        digits, [](char c) { return std::string_view("0123456789+-eE").find(c) == std::string_view::npos; },
        '.');
    return add(Json::Form::Scalar, std::move(digits), 1);
  }
  /// Escapes may have hidden what is not plain.
  bool string(string_t& text) override { return add(Json::Form::Scalar, parser::plain_text(text), 1); }
  bool binary(binary_t& /*bytes*/) override { return false; }
  bool start_object(std::size_t /*size*/) override { return open(Json::Form::Object); }
  bool start_array(std::size_t /*size*/) override { return open(Json::Form::List); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }

  bool key(string_t& name) override {
    const std::vector<Json>& members = open_.back().members;
    if (members.size() < kDeepestJson && std::ranges::find(members, name, &Json::key) != members.end()) {
      diagnostics_.error(last(name.size(), 1), "the key '" + name + "' is given twice", "keep one");
    }
    key_ = name;
    return true;
  }

  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const nlohmann::detail::exception& problem) override {
    const std::string_view message = problem.what();
    const std::size_t cause = message.find(" - ");
    diagnostics_.error(last(1, 0), "this is not valid JSON",
                       std::string(message.substr(
                           cause == std::string_view::npos ? message.find("] ") + 2 : cause + 3, 200)));
    return false;
  }

 private:
  [[nodiscard]] Span last(std::size_t length, std::size_t skipped) const {
    const auto end = static_cast<std::size_t>(read_ - text_.begin());
    return {file_, static_cast<std::uint32_t>(end - std::min(end, length + skipped)),
            static_cast<std::uint32_t>(length)};
  }

  bool add(Json::Form form, std::string text, std::size_t skipped) {
    const Span where = last(text.size(), skipped);
    open_.back().members.push_back({form, std::exchange(key_, {}), std::move(text), where, {}});
    return true;
  }

  bool open(Json::Form form) {
    open_.push_back({form, std::exchange(key_, {}), {}, last(1, 0), {}});
    if (open_.size() > kDeepestJson)
      diagnostics_.error(last(1, 0), "the JSON nests too deep to be a fault tree");
    return open_.size() <= kDeepestJson;
  }

  bool close() {
    Json done = std::move(open_.back());
    open_.pop_back();
    open_.back().members.push_back(std::move(done));
    return true;
  }

  std::string_view text_;
  std::uint32_t file_;
  Diagnostics& diagnostics_;
  const char* read_ = text_.begin();
  std::vector<Json> open_;
  std::string key_;
};

}  // namespace

const Json* Json::find(std::string_view name) const {
  const auto member = std::ranges::find(members, name, &Json::key);
  return member == members.end() || member->form == Form::Null ? nullptr : &*member;
}

std::optional<Json> parse_json(const Sources& sources, std::uint32_t file, Diagnostics& diagnostics) {
  return JsonBuilder(sources.text(file), file, diagnostics).run();
}

}  // namespace failtime::formats
