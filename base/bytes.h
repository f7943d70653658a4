#pragma once

#include <cstring>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>

// Values on their way between processes of the same program.

namespace failtime {

class Packer {
 public:
  template <class T>
    requires std::is_trivially_copyable_v<T>
  void operator()(const T& value) {
    bytes_.resize(bytes_.size() + sizeof(T));
    std::memcpy(&bytes_[bytes_.size() - sizeof(T)], &value, sizeof(T));
  }
  void operator()(const std::string& text) {
    (*this)(text.size());
    bytes_ += text;
  }
  [[nodiscard]] std::string take() && { return std::move(bytes_); }

 private:
  std::string bytes_;
};

class Unpacker {
 public:
  explicit Unpacker(std::string_view bytes) : rest_(bytes) {}

  template <class T>
  T take() {
    if constexpr (std::is_same_v<T, std::string>) {
      return std::string(cut(take<std::size_t>()));
    } else {
      T value;
      std::memcpy(static_cast<void*>(&value), cut(sizeof(T)).data(), sizeof(T));
      return value;
    }
  }

 private:
  std::string_view cut(std::size_t count) {
    if (count > rest_.size()) throw std::logic_error("a message between processes is too short");
    const std::string_view front = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return front;
  }

  std::string_view rest_;
};

}  // namespace failtime
