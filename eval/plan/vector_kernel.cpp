#include "eval/plan/vector_kernel.h"

#include "eval/plan/vector_program.h"

namespace failtime::eval {
namespace {

/// Products and sums are rounded apart, so that every processor gives the same digits.
template <std::size_t kWidth>
[[gnu::always_inline]] inline void run_nodes(std::span<const std::uint32_t> program, const double* weights,
                                             double* values) {
  using Pack [[gnu::vector_size(kWidth * sizeof(double)), gnu::may_alias]] = double;
  for (const std::uint32_t* code = program.data(); code != program.data() + program.size();
       code += 3 + code[2]) {
    double* const own = values + 2 * kLanes * code[0];
    for (std::size_t lane = 0; lane < kLanes; lane += kWidth) {
      Pack failed{};
      Pack working{};
      for (std::size_t pattern = 0; pattern < code[2]; ++pattern) {
        const Pack weight = *reinterpret_cast<const Pack*>(weights + kLanes * (code[1] + pattern) + lane);
        const double* const next = values + 2 * kLanes * code[3 + pattern] + lane;
        failed += weight * *reinterpret_cast<const Pack*>(next);
        working += weight * *reinterpret_cast<const Pack*>(next + kLanes);
      }
      *reinterpret_cast<Pack*>(own + lane) = failed;
      *reinterpret_cast<Pack*>(own + kLanes + lane) = working;
    }
  }
}

#ifdef __x86_64__
[[gnu::target("avx512f")]] void run_in_eights(std::span<const std::uint32_t> code, const double* weights,
                                              double* values) {
  run_nodes<8>(code, weights, values);
}
[[gnu::target("avx")]] void run_in_fours(std::span<const std::uint32_t> code, const double* weights,
                                         double* values) {
  run_nodes<4>(code, weights, values);
}
#endif

}  // namespace

void run_kernel(std::span<const std::uint32_t> code, const double* weights, double* values) {
  auto* run = &run_nodes<2>;
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx")) run = &run_in_fours;
  if (__builtin_cpu_supports("avx512f")) run = &run_in_eights;
#endif
  run(code, weights, values);
}

}  // namespace failtime::eval
