#pragma once

#include "base/bytes.h"
#include "eval/plan/results.h"

namespace failtime::cli {

/// An evaluation on its way to another process, with every bit of its numbers.
void pack(const eval::Evaluation& evaluation, Packer& packer);
[[nodiscard]] eval::Evaluation unpack_evaluation(Unpacker& unpacker);

}  // namespace failtime::cli
