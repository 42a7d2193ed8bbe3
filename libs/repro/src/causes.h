#pragma once

#include <string>
#include <vector>

#include "sonde/repro/internal/paper.h"

namespace sonde::repro {

// Throws std::logic_error for a cause that fits no claim.
void AttachCauses(const std::vector<Cause>& causes, std::vector<Item>& items);

// Why a claim is contradicted or inconclusive, for its note. Empty if it is neither.
std::string Explain(const Finding& finding, const std::string& cause);

}  // namespace sonde::repro
