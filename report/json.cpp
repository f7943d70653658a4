#include "report/json.h"

#include <fmt/format.h>

#include "base/utf8.h"

namespace failtime::report::json {
namespace {

void append_indented(std::string& text, std::string_view lines) {
  text += "\n  ";
  for (std::size_t end = lines.find('\n'); end != std::string_view::npos; end = lines.find('\n')) {
    text.append(lines.substr(0, end + 1)).append("  ");
    lines.remove_prefix(end + 1);
  }
  text += lines;
}

template <class Append>
void for_each_member(std::string_view members, Append append) {
  while (!members.empty()) {
    const std::size_t end = members.find('\0');
    append(members.substr(0, end), end + 1 == members.size());
    members.remove_prefix(end + 1);
  }
}

}  // namespace

std::string string(std::string_view text) {
  std::string quoted = "\"";
  for (const char letter : valid_utf8(text)) {
    if (static_cast<unsigned char>(letter) < ' ') {
      quoted += fmt::format("\\u{:04x}", static_cast<int>(letter));
      continue;
    }
    if (letter == '"' || letter == '\\') quoted += '\\';
    quoted += letter;
  }
  return quoted + '"';
}

std::string number(std::string text) { return text == "inf" ? string(text) : std::move(text); }

std::string strings(std::span<const std::string> texts) {
  std::string text = "[";
  for (const std::string& each : texts) text.append(text.size() > 1 ? ", " : "").append(string(each));
  return text + ']';
}

std::string list(std::span<const std::string> values) {
  std::string text = "[";
  for (const std::string& value : values) {
    append_indented(text, value);
    text += &value == &values.back() ? '\n' : ',';
  }
  return text + ']';
}

Object& Object::add(std::string_view key, std::string_view value) {
  members_.append(string(key)).append(": ").append(value) += '\0';
  return *this;
}

std::string Object::in_one_line() const {
  std::string text = "{";
  for_each_member(members_, [&](std::string_view member, bool is_last) {
    text.append(member).append(is_last ? "" : ", ");
  });
  return text + '}';
}

std::string Object::in_lines() const {
  std::string text = "{";
  for_each_member(members_, [&](std::string_view member, bool is_last) {
    append_indented(text, member);
    text += is_last ? '\n' : ',';
  });
  return text + '}';
}

}  // namespace failtime::report::json
