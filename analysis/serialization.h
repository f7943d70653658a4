#pragma once

#include "analysis/result_table.h"
#include "base/bytes.h"
#include "base/diagnostics.h"

// Results on their way to another process, with every bit of their numbers.

namespace failtime::eval {

void carry(ResultTable& table, Packer& packer);
void carry(ResultTable& table, Unpacker& unpacker);
void carry(std::vector<Diagnostic>& diagnostics, Packer& packer);
void carry(std::vector<Diagnostic>& diagnostics, Unpacker& unpacker);

}  // namespace failtime::eval
