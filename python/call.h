#pragma once

#include <failtime/job.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <future>
#include <mutex>
#include <thread>

// One call from Python: its limits, its warnings, and Ctrl-C.

namespace failtime::python {

namespace py = pybind11;
using api::Job;
using api::Message;

/// The timeout, the memory and the threads.
using Allowance = std::tuple<std::optional<double>, std::optional<std::size_t>, std::optional<unsigned>>;

/// Python kills a daemon thread that asks for its lock during shutdown, which would abort the process. So
/// the calls of other threads end before that. The interpreter's lock guards the members.
class Call {
 public:
  Call() {
    stop_if_exiting();
    ++running_;
  }
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;
  ~Call() { --running_; }

  static bool must_end() { return exiting_ && *exiting_ != std::this_thread::get_id(); }

  static void stop_if_exiting() {
    if (!must_end()) return;
    PyErr_SetNone(PyExc_SystemExit);
    throw py::error_already_set();
  }

  static void end_all() {
    exiting_ = std::this_thread::get_id();
    while (running_ > 0) {
      const py::gil_scoped_release release;
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
  }

  /// A forked child has only the thread that forked.
  static void forget_all() { running_ = 0; }

 private:
  static inline int running_ = 0;
  static inline std::optional<std::thread::id> exiting_;
};

/// Python runs its signal handlers only when asked, and in its own thread. So the work gets another thread,
/// while this one waits without the interpreter's lock, and asks now and then.
template <class Work>
auto run(const Allowance& allowance, Work work) {
  const Call call;
  std::atomic<bool> interrupt = false;
  std::mutex mutex;
  std::vector<Message> warnings;
  const auto keep = [&](const Message& warning) {
    const std::scoped_lock lock(mutex);
    warnings.push_back(warning);
  };
  const Job job({std::get<0>(allowance), std::get<1>(allowance), std::get<2>(allowance), &interrupt, keep});
  auto result = std::async(std::launch::async, [&] { return work(job); });
  const auto is_done = [&] {
    const py::gil_scoped_release release;
    return result.wait_for(std::chrono::milliseconds(20)) == std::future_status::ready;
  };
  while (!is_done()) {
    if (!interrupt && (Call::must_end() || PyErr_CheckSignals() != 0)) interrupt = true;
  }
  Call::stop_if_exiting();
  if (interrupt) throw py::error_already_set();
  if (!warnings.empty()) py::module_::import("failtime._messages").attr("warn")(warnings);
  return result.get();
}

}  // namespace failtime::python
