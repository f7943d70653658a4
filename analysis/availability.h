#pragma once

#include "analysis/reliability.h"

namespace failtime::eval {

/// The availability at the times and in the long run. The first failure comes with it if the MTTF is asked
/// for, or if it takes little work.
[[nodiscard]] CompiledRequest compile_availability(const System& system, const Request& request,
                                                   const Budget& budget);

/// The chances that the top works and that it is failed, at each time. Throws an `EngineError` unless they
/// are exact.
[[nodiscard]] Evaluation evaluate_state(const System& system, std::span<const Time> times,
                                        const Request& request, const Budget& budget);

/// For an analysis of single components at one time: the system in which each has its own availability for a
/// law. Throws an `EngineError` if repair ties some together.
[[nodiscard]] System with_own_availabilities(const System& original, const Time& time, const Budget& budget);

}  // namespace failtime::eval
