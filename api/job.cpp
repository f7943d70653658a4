#include <fmt/format.h>

#include <new>
#include <system_error>

#include "api/context.h"
#include "base/host.h"
#include "base/limits.h"
#include "report/messages.h"

namespace failtime::api {
namespace {

Limits limits_of(const JobOptions& options, const Communicator& communicator, bool has_fixed_effort) {
  if (options.timeout && !(*options.timeout > 0))
    throw bad_input("--timeout must be above 0", "give it in seconds");
  if (options.threads && (*options.threads < 1 || *options.threads > kMostThreads))
    throw bad_input(fmt::format("--threads must be from 1 to {}", kMostThreads));
  const unsigned threads = options.threads ? *options.threads : (communicator.size > 1 ? 1 : usable_cores());
  return {options.timeout,
          options.max_memory,
          threads,
          {communicator.rank, communicator.size, communicator.exchange},
          has_fixed_effort,
          options.interrupt,
          options.on_progress};
}

std::string displayed(const std::vector<Message>& messages) {
  std::string text;
  for (const Message& message : messages) text += message.display;
  if (text.ends_with('\n')) text.pop_back();
  return text;
}

Error error_of(const EngineError& refusal) {
  std::vector<Message> messages;
  std::ranges::transform(refusal.diagnostics(), std::back_inserter(messages), message_of);
  return {!refusal.is_bad_input() ? Error::Cause::Limit : Error::Cause::BadInput, std::move(messages)};
}

}  // namespace

std::string_view version() { return FAILTIME_VERSION; }

Error::Error(Cause cause, std::vector<Message> messages)
    : std::runtime_error(displayed(messages)),
      cause_(cause),
      messages_(std::make_shared<std::vector<Message>>(std::move(messages))) {}

Error current_error() {
  try {
    throw;
  } catch (const Error& error) {
    return error;
  } catch (const EngineError& refusal) {
    return error_of(refusal);
  } catch (const std::bad_alloc&) {
    return error_of(limit_reached("the memory ran out"));
  } catch (const std::system_error& problem) {  // No more threads, processes or descriptors.
    return error_of(limit_reached(fmt::format("no answer can be given: {}", problem.what())));
  } catch (const std::domain_error& problem) {  // A number has left the range of `Rational`.
    return error_of(limit_reached(fmt::format("no answer can be given: {}", problem.what())));
  } catch (const std::exception& problem) {
    return {
        Error::Cause::Internal,
        {message_of(
            {Severity::Error,
             fmt::format("internal error: {}", problem.what()),
             "this is a fault of failtime, not of the model; please report it with the model and the command",
             {}})}};
  }
}

Budgets::Budgets(const JobOptions& options, const Communicator& communicator)
    : usual(limits_of(options, communicator, false)), fixed_effort(limits_of(options, communicator, true)) {}

Job::Job(const JobOptions& options) : Job(options, {}) {}

Job::Job(const JobOptions& options, const Communicator& communicator)
    : Job(guarded([&] {
        return std::make_shared<const detail::JobData>(
            detail::JobData{std::make_shared<Budgets>(options, communicator), options.on_warning});
      })) {}

std::size_t Job::rank() const { return budget_of(*this).communicator().rank; }

Message message_of(const Diagnostic& diagnostic) {
  const auto& [severity, text, hint, place] = diagnostic;
  return {severity == Severity::Error, text, hint, place.file, place.line, place.column,
          report::to_text(diagnostic)};
}

void tell(const Job& job, std::span<const Diagnostic> warnings) {
  if (!job.data().on_warning) return;
  for (const Diagnostic& warning : warnings) job.data().on_warning(message_of(warning));
}

void warn(const Job& job, std::string message, std::string hint) {
  tell(job, std::array{Diagnostic{Severity::Warning, std::move(message), std::move(hint), {}}});
}

}  // namespace failtime::api
