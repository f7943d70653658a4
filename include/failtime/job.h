#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#define FAILTIME_API __attribute__((visibility("default")))

namespace failtime::api {

/// Such as "0.1.0".
[[nodiscard]] FAILTIME_API std::string_view version();

/// An error or a warning. Its hint names options as the command line spells them.
struct Message {
  bool is_error = true;
  std::string text, hint, file;
  std::size_t line = 0, column = 0;  ///< From 1; or 0 if it is of no place.
  std::string display;               ///< All of that as a compiler would show it, with the line and a caret.
};

/// What every function throws instead of an answer.
class FAILTIME_API Error : public std::runtime_error {
 public:
  enum class Cause : std::uint8_t {
    BadInput,
    Limit,     ///< Of the methods, the time or the memory; or an interruption.
    Internal,  ///< A fault of failtime, which says nothing about the model.
  };

  Error(Cause cause, std::vector<Message> messages);
  [[nodiscard]] Cause cause() const { return cause_; }
  [[nodiscard]] const std::vector<Message>& messages() const { return *messages_; }

 private:
  Cause cause_;
  std::shared_ptr<const std::vector<Message>> messages_;
};

namespace detail {

/// An immutable value, so that copies are cheap and threads may share it. Not part of the interface.
template <class Data>
class Handle {
 public:
  explicit Handle(std::shared_ptr<const Data> data) : data_(std::move(data)) {}
  /// A move copies too, so that no handle is ever empty.
  Handle(const Handle&) = default;
  Handle& operator=(const Handle&) = default;
  [[nodiscard]] const Data& data() const { return *data_; }

 private:
  std::shared_ptr<const Data> data_;
};

struct JobData;

}  // namespace detail

struct JobOptions {
  std::optional<double> timeout{};  ///< In seconds, from the making of the job.
  std::optional<std::size_t>
      max_memory{};                   ///< In bytes, of the whole process. By default most of what is free.
  std::optional<unsigned> threads{};  ///< By default the cores that the process may use.
  const std::atomic<bool>* interrupt = nullptr;  ///< Once it is true, calls end with an error.
  /// These two may be called from several threads at once.
  std::function<void(const Message&)> on_warning{};
  std::function<void(std::string_view task, std::optional<double> share)> on_progress{};
};

/// Processes that share the work of `simulate` and `sweep`. Each makes the same calls, and the first gets the
/// results.
struct Communicator {
  std::size_t rank = 0, size = 1;
  /// Gives every process the bytes of all, by rank. It throws if another process has given up.
  std::function<std::vector<std::string>(std::string)> exchange{};
};

/// The limits that some calls share, and where their warnings go.
class FAILTIME_API Job : public detail::Handle<detail::JobData> {
 public:
  using Handle::Handle;
  Job() : Job(JobOptions{}) {}
  explicit Job(const JobOptions& options);
  Job(const JobOptions& options, const Communicator& communicator);
  /// Of this process among those that share the job.
  [[nodiscard]] std::size_t rank() const;
};

}  // namespace failtime::api
